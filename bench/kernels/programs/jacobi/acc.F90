! 2-D Jacobi, with the largest change.
module kernels
  implicit none
contains
  real(8) function sweep(n, u, v)
    integer, intent(in) :: n
    real(8), intent(in) :: u(n, n)
    real(8), intent(inout) :: v(n, n)
    integer :: i, j
    real(8) :: change
    change = 0
    !$acc parallel loop collapse(2) reduction(max:change) present(u, v)
    do j = 2, n - 1
      do i = 2, n - 1
        v(i, j) = 0.25d0 * (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1))
        change = max(change, abs(v(i, j) - u(i, j)))
      end do
    end do
    sweep = change
  end function
end module

program bench
  use kernels
  implicit none
  integer :: n = 256 * SCALE, i
  real(8), allocatable :: u(:), v(:)
  real(8) :: change = 0
  integer :: step
  real(8) :: elapsed

  u = [(sample(i), i = 0, n * n - 1)]
  v = u
  !$acc data copy(u) copyin(v)
  elapsed = -seconds()
  do step = 1, STEPS
    change = change + sweep(n, u, v)
    change = change + sweep(n, v, u)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report([u(1) + change, u(2:)], elapsed)
contains
  include 'bench.inc'
end program
