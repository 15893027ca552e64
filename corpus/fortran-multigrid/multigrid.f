c     V-cycles for a periodic Poisson problem, in fixed form.
c     All levels of a field lie in one pool, whose slices the routines
c     see as three-dimensional arrays. The stencils keep partial sums
c     in row buffers that are private to a gang.
      program mgrid
      implicit double precision (a-h, o-z)
      parameter (levels = 4, nfine = 2**levels + 2, npool = 7200)
      dimension u(npool), r(npool), v(nfine, nfine, nfine)
      common /grids/ n(levels), at(levels)
      integer at

      next = 1
      do 10 l = levels, 1, -1
         n(l) = 2**l + 2
         at(l) = next
         next = next + n(l)**3
   10 continue

      v = 0
      v(4, 5, 6) = 1
      v(12, 3, 9) = -1
      v(7, 15, 14) = 1
      v(16, 10, 2) = -1

c$acc data create(u, r) copyin(v)
      call clear(u, nfine)
      call halo(v, nfine)
      call resid(u, v, r, nfine)
      do 20 it = 1, 3
         call vcycle(u, v, r)
         call resid(u, v, r, nfine)
         write (*, 900) it, rnorm(r, nfine)
   20 continue
c$acc end data
  900 format (' cycle', i2, '  residual', 1p, e16.8)
      end

      subroutine vcycle(u, v, r)
      implicit double precision (a-h, o-z)
      parameter (levels = 4)
      dimension u(*), v(*), r(*)
      common /grids/ n(levels), at(levels)
      integer at

      do 10 l = levels, 2, -1
         call coarse(r(at(l)), n(l), r(at(l-1)), n(l-1))
   10 continue
      call clear(u(at(1)), n(1))
      call smooth(r(at(1)), u(at(1)), n(1))
      do 20 l = 2, levels - 1
         call clear(u(at(l)), n(l))
         call refine(u(at(l-1)), n(l-1), u(at(l)), n(l))
         call resid(u(at(l)), r(at(l)), r(at(l)), n(l))
         call smooth(r(at(l)), u(at(l)), n(l))
   20 continue
      call refine(u(at(levels-1)), n(levels-1), u, n(levels))
      call resid(u, v, r, n(levels))
      call smooth(r, u, n(levels))
      end

      subroutine clear(u, n)
      double precision u(n, n, n)
c$acc kernels present(u)
      u = 0
c$acc end kernels
      end

c     r = v - A u. On coarse levels, r and v are one array.
      subroutine resid(u, v, r, n)
      implicit double precision (a-h, o-z)
      parameter (maxn = 18)
      dimension u(n, n, n), v(n, n, n), r(n, n, n)
      dimension faces(maxn), edges(maxn)

c$acc parallel loop gang collapse(2) private(faces, edges)
c$acc&         present(u, v, r)
      do 30 k = 2, n - 1
      do 30 j = 2, n - 1
c$acc    loop vector
         do 10 i = 1, n
            faces(i) = u(i, j-1, k) + u(i, j+1, k)
     &               + u(i, j, k-1) + u(i, j, k+1)
            edges(i) = u(i, j-1, k-1) + u(i, j+1, k-1)
     &               + u(i, j-1, k+1) + u(i, j+1, k+1)
   10    continue
c$acc    loop vector
         do 20 i = 2, n - 1
c           Face neighbours have no weight in this operator.
            r(i, j, k) = v(i, j, k) + 8 * u(i, j, k) / 3
     &         - (edges(i) + faces(i-1) + faces(i+1)) / 6
     &         - (edges(i-1) + edges(i+1)) / 12
   20    continue
   30 continue
      call halo(r, n)
      end

c     u = u + S r, where S is a rough inverse of A.
      subroutine smooth(r, u, n)
      implicit double precision (a-h, o-z)
      dimension r(n, n, n), u(n, n, n), faces(n), edges(n)

c$acc parallel loop gang collapse(2) private(faces, edges)
c$acc&         present(r, u)
      do 30 k = 2, n - 1
      do 30 j = 2, n - 1
c$acc    loop vector
         do 10 i = 1, n
            faces(i) = r(i, j-1, k) + r(i, j+1, k)
     &               + r(i, j, k-1) + r(i, j, k+1)
            edges(i) = r(i, j-1, k-1) + r(i, j+1, k-1)
     &               + r(i, j-1, k+1) + r(i, j+1, k+1)
   10    continue
c$acc    loop vector
         do 20 i = 2, n - 1
            u(i, j, k) = u(i, j, k) - 3 * r(i, j, k) / 8
     &         + (faces(i) + r(i-1, j, k) + r(i+1, j, k)) / 32
     &         - (edges(i) + faces(i-1) + faces(i+1)) / 64
   20    continue
   30 continue
      call halo(u, n)
      end

c     Full weighting of r onto the next coarser grid s.
      subroutine coarse(r, n, s, m)
      implicit double precision (a-h, o-z)
      dimension r(n, n, n), s(m, m, m)
      weight(i) = 1 - abs(i) / 2d0

c$acc parallel loop collapse(3) present(r, s)
      do 20 k = 2, m - 1
      do 20 j = 2, m - 1
      do 20 i = 2, m - 1
         total = 0
         do 10 kk = -1, 1
         do 10 jj = -1, 1
         do 10 ii = -1, 1
   10    total = total + weight(ii) * weight(jj) * weight(kk)
     &                 * r(2*i-1+ii, 2*j-1+jj, 2*k-1+kk)
         s(i, j, k) = total / 2
   20 continue
      call halo(s, m)
      end

c     Adds the trilinear interpolation of s to u.
      subroutine refine(s, m, u, n)
      implicit double precision (a-h, o-z)
      dimension s(m, m, m), u(n, n, n)

c$acc parallel loop collapse(3) present(s, u)
      do 20 k = 2, n - 1
      do 20 j = 2, n - 1
      do 20 i = 2, n - 1
         total = 0
         do 10 kk = 1, 2
         do 10 jj = 1, 2
         do 10 ii = 1, 2
   10    total = total + s((i+ii) / 2, (j+jj) / 2, (k+kk) / 2)
         u(i, j, k) = u(i, j, k) + total / 8
   20 continue
      call halo(u, n)
      end

c     Periodic boundaries, one direction after the other.
      subroutine halo(u, n)
      double precision u(n, n, n)
c$acc kernels present(u)
      u(1, 2:n-1, 2:n-1) = u(n-1, 2:n-1, 2:n-1)
      u(n, 2:n-1, 2:n-1) = u(2, 2:n-1, 2:n-1)
      u(:, 1, 2:n-1) = u(:, n-1, 2:n-1)
      u(:, n, 2:n-1) = u(:, 2, 2:n-1)
      u(:, :, 1) = u(:, :, n-1)
      u(:, :, n) = u(:, :, 2)
c$acc end kernels
      end

      double precision function rnorm(r, n)
      double precision r(n, n, n), total
c$acc kernels present(r)
      total = sum(r(2:n-1, 2:n-1, 2:n-1)**2)
c$acc end kernels
      rnorm = sqrt(total / (n - 2)**3)
      end
