c     Alternate returns, entry, tabs and data tables.
      subroutine sub(a,n,*)
      implicit double precision (a-h,o-z)
      parameter (two=2d0)
      common /t/ tab(2)
      dimension a(n,*)
      save k
c$acc data copy(a(1:n,1:2))
c$acc kernels
      do 20 j=1,2
      do 20 i=1,n
         a(i,j)=a(i,j)*two+tab(j)
 20   continue
c$acc end kernels
      if (n.eq.3) return 1
c$acc end data
      return
      entry other(a,n)
!$acc parallel loop copy(a(1:n,1))
	do 30 i=1,n
30	a(i,1)=poly(a(i,1))
      end
      double precision function poly(x)
c$acc routine seq
      double precision x, c(3)
      data c /1d0, 2*0.5d0/
      poly = c(1)+x*(c(2)+x*c(3))
      end
      block data
      double precision tab
      common /t/ tab(2)
      data tab /1,2/
      end
      double precision a(3,2)
      data a/6*1/
      call sub(a,3,*9)
      stop 3
    9 call other(a,3)
      if (a(3,1).ne.7 .or. a(1,2).ne.4) stop 4
      end
