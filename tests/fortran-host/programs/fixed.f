C     Fixed form, with sequence numbers, a shared label and common.     FIX00000
      PROGRAM FIXED                                                     FIX00010
      REAL(8) GRID_WITH_A_RATHER_LONG_NAME(0:3,2), TOTAL                FIX00020
      COMMON /SCALE/ UNUSED, STRETCH                                    FIX00030
      F(X) = 2*X                                                        FIX00040
      STRETCH = 3                                                       FIX00050
      TOTAL = 0                                                         FIX00060
C$ACC DATA COPYOUT(GRID_WITH_A_RATHER_LONG_NAME)                        FIX00070
C$ACC&     COPYIN(/SCALE/)                                              FIX00080
      DO 10 J = 1, 2                                                    FIX00090
C$ACC PARALLEL LOOP REDUCTION(+:TOTAL)                                  FIX00100
        DO 10 I = 0, 3                                                  FIX00110
          GRID_WITH_A_RATHER_LONG_NAME(I,J) =                           FIX00120
     &      F(SCALED(I + J))                                            FIX00130
          TOTAL = TOTAL + I                                             FIX00140
   10 CONTINUE                                                          FIX00150
      IF (TOTAL .GT. 0) GO TO 20                                        FIX00160
C$ACC END DATA                                                          FIX00170
      STOP 1                                                            FIX00180
   20 IF (TOTAL .NE. 12) STOP 2                                         FIX00190
      IF (GRID_WITH_A_RATHER_LONG_NAME(3,2) .NE. 30) STOP 3             FIX00200
      CALL OTHER                                                        FIX00210
      END                                                               FIX00220

      SUBROUTINE OTHER                                                  FIX00240
      DIMENSION V(1)                                                    FIX00250
C$ACC SERIAL COPYOUT(V)                                                 FIX00260
      V(1) = SCALED(1)                                                  FIX00270
C$ACC END SERIAL                                                        FIX00280
      IF (V(1) .NE. 3) STOP 4                                           FIX00290
      END                                                               FIX00300

      FUNCTION SCALED(K)                                                FIX00320
      COMMON /SCALE/ SPARE, FACTOR                                      FIX00330
C$ACC ROUTINE SEQ                                                       FIX00340
      SCALED = FACTOR * K                                               FIX00350
      END                                                               FIX00360
