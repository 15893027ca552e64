/* A pressure solver in the manner of the Himeno benchmark: point Jacobi on a 19-point stencil in
 * curvilinear coordinates. It is written in the older style, with indices and temporaries declared
 * at the top of the function and left for the compiler to privatise. */
#include <stdio.h>

#ifndef NX
#define NX 12
#define NY 14
#define NZ 35
#endif

static float pressure[NX][NY][NZ], updated[NX][NY][NZ];
static float source[NX][NY][NZ], fluid[NX][NY][NZ];
static float ahead[3][NX][NY][NZ], behind[3][NX][NY][NZ], cross[3][NX][NY][NZ];
static float inverse_diagonal[NX][NY][NZ];

static void set_up(void) {
  for (int i = 0; i < NX; i++)
    for (int j = 0; j < NY; j++)
      for (int k = 0; k < NZ; k++) {
        for (int axis = 0; axis < 3; axis++) {
          ahead[axis][i][j][k] = 1.0f + 0.01f * axis;
          behind[axis][i][j][k] = 1.0f - 0.01f * axis;
          cross[axis][i][j][k] = 0.02f * ((i + j + k + axis) % 3);
        }
        inverse_diagonal[i][j][k] = 1.0f / 6.0f;
        pressure[i][j][k] = 1.0f + (float)(i * i + j * k) / (NX * NX);
        source[i][j][k] = 0.001f * (k % 5);
        fluid[i][j][k] = (i + 2 * j + 3 * k) % 23 != 0; /* zero inside an obstacle */
      }
}

static float iterate(int sweeps, float omega) {
  int i, j, k, sweep;
  float residual = 0.0f, neighbours, correction;

#pragma acc data copy(pressure) create(updated) \
    copyin(ahead, behind, cross, inverse_diagonal, source, fluid)
  for (sweep = 0; sweep < sweeps; sweep++) {
    residual = 0.0f;
#pragma acc kernels
    {
      for (i = 1; i < NX - 1; i++)
        for (j = 1; j < NY - 1; j++)
          for (k = 1; k < NZ - 1; k++) {
            neighbours = ahead[0][i][j][k] * pressure[i + 1][j][k]
                       + ahead[1][i][j][k] * pressure[i][j + 1][k]
                       + ahead[2][i][j][k] * pressure[i][j][k + 1]
                       + behind[0][i][j][k] * pressure[i - 1][j][k]
                       + behind[1][i][j][k] * pressure[i][j - 1][k]
                       + behind[2][i][j][k] * pressure[i][j][k - 1]
                       + cross[0][i][j][k] * (pressure[i + 1][j + 1][k] - pressure[i + 1][j - 1][k]
                                            - pressure[i - 1][j + 1][k] + pressure[i - 1][j - 1][k])
                       + cross[1][i][j][k] * (pressure[i][j + 1][k + 1] - pressure[i][j - 1][k + 1]
                                            - pressure[i][j + 1][k - 1] + pressure[i][j - 1][k - 1])
                       + cross[2][i][j][k] * (pressure[i + 1][j][k + 1] - pressure[i - 1][j][k + 1]
                                            - pressure[i + 1][j][k - 1] + pressure[i - 1][j][k - 1])
                       + source[i][j][k];
            correction = (neighbours * inverse_diagonal[i][j][k] - pressure[i][j][k]) * fluid[i][j][k];
            residual += correction * correction;
            updated[i][j][k] = pressure[i][j][k] + omega * correction;
          }

      for (i = 1; i < NX - 1; i++)
        for (j = 1; j < NY - 1; j++)
          for (k = 1; k < NZ - 1; k++)
            pressure[i][j][k] = updated[i][j][k];
    }
  }
  return residual;
}

int main(void) {
  set_up();
  for (int round = 1; round <= 2; round++)
    printf("round %d: residual %.3e\n", round, iterate(3, 0.8f));

  for (int i = 1; i < NX - 1; i++) {
    double plane = 0.0;
    for (int j = 0; j < NY; j++)
      for (int k = 0; k < NZ; k++)
        plane += pressure[i][j][k];
    printf("plane %2d: %.5f\n", i, plane);
  }
  return 0;
}
