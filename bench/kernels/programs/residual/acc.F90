! The residual of a multigrid solver, with two row buffers per gang.
module kernels
  implicit none
  integer, parameter :: n = 66 * (SCALE + 3) / 4
contains
  subroutine residual(u, v, r)
    real(8), intent(in) :: u(n, n, n), v(n, n, n)
    real(8), intent(inout) :: r(n, n, n)
    real(8) :: sides(n), corners(n)
    integer :: i, j, k
    !$acc parallel loop gang collapse(2) private(sides, corners) present(u, v, r)
    do k = 2, n - 1
      do j = 2, n - 1
        !$acc loop vector
        do i = 1, n
          sides(i) = u(i, j - 1, k) + u(i, j + 1, k) + u(i, j, k - 1) + u(i, j, k + 1)
          corners(i) = u(i, j - 1, k - 1) + u(i, j + 1, k - 1) &
                     + u(i, j - 1, k + 1) + u(i, j + 1, k + 1)
        end do
        !$acc loop vector
        do i = 2, n - 1
          r(i, j, k) = v(i, j, k) + 2.5d0 * u(i, j, k) &
                     - 0.125d0 * (corners(i) + sides(i - 1) + sides(i + 1)) &
                     - 0.0625d0 * (corners(i - 1) + corners(i + 1))
        end do
      end do
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: i
  real(8), allocatable :: u(:), v(:), r(:)
  integer :: step
  real(8) :: elapsed

  allocate(u(n**3), v(n**3), r(n**3))
  do i = 1, n**3
    u(i) = sample(i - 1)
    v(i) = sample(i)
  end do
  r = 0
  !$acc data copyin(u, v) copy(r)
  elapsed = -seconds()
  do step = 1, STEPS
    call residual(u, v, r)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(r, elapsed)
contains
  include 'bench.inc'
end program
