! A 19-point stencil with a coefficient per point.
module kernels
  implicit none
contains
  subroutine relax(n, p, c, q)
    integer, intent(in) :: n
    real, intent(in) :: p(n, n, n), c(n, n, n)
    real, intent(inout) :: q(n, n, n)
    integer :: i, j, k
    real :: faces, edges
    !$acc parallel loop collapse(3) present(p, c, q)
    do k = 2, n - 1
      do j = 2, n - 1
        do i = 2, n - 1
          faces = p(i - 1, j, k) + p(i + 1, j, k) + p(i, j - 1, k) &
                + p(i, j + 1, k) + p(i, j, k - 1) + p(i, j, k + 1)
          edges = p(i - 1, j - 1, k) + p(i + 1, j - 1, k) + p(i - 1, j + 1, k) &
                + p(i + 1, j + 1, k) + p(i - 1, j, k - 1) + p(i + 1, j, k - 1) &
                + p(i - 1, j, k + 1) + p(i + 1, j, k + 1) + p(i, j - 1, k - 1) &
                + p(i, j + 1, k - 1) + p(i, j - 1, k + 1) + p(i, j + 1, k + 1)
          q(i, j, k) = c(i, j, k) * p(i, j, k) + 0.125 * faces + 0.0625 * edges
        end do
      end do
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 66 * (SCALE + 3) / 4, i
  real, allocatable :: p(:), c(:), q(:)
  integer :: step
  real(8) :: elapsed

  p = [(sample(i), i = 0, n**3 - 1)]
  c = [(sample(i + 1), i = 0, n**3 - 1)]
  q = 0 * p
  !$acc data copyin(p, c) copy(q)
  elapsed = -seconds()
  do step = 1, STEPS
    call relax(n, p, c, q)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(dble(q), elapsed)
contains
  include 'bench.inc'
end program
