! A banded matrix in CSR form times a vector.
module kernels
  implicit none
contains
  subroutine multiply(n, starts, columns, values, x, y)
    integer, intent(in) :: n, starts(n + 1)
    integer, intent(in), contiguous :: columns(:)
    real(8), intent(in), contiguous :: values(:)
    real(8), intent(in) :: x(n)
    real(8), intent(out) :: y(n)
    integer :: i, k
    real(8) :: total
    !$acc parallel loop present(starts, columns, values, x, y)
    do i = 1, n
      total = 0
      !$acc loop vector reduction(+:total)
      do k = starts(i), starts(i + 1) - 1
        total = total + values(k) * x(columns(k))
      end do
      y(i) = total
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 2048 * SCALE * SCALE, i, k
  integer, allocatable :: starts(:), columns(:)
  real(8), allocatable :: values(:), x(:), y(:)
  integer :: step
  real(8) :: elapsed

  allocate(starts(n + 1), y(n))
  x = [(sample(i), i = 0, n - 1)]
  starts(1) = 1
  do i = 1, n
    starts(i + 1) = starts(i) + 20 + 3 * sample(i - 1)
  end do
  columns = [((1 + mod(i - 1 + 2 * (k - starts(i)), n), k = starts(i), starts(i + 1) - 1), i = 1, n)]
  values = [(sample(k), k = 0, size(columns) - 1)]
  !$acc data copyin(starts, columns, values, x) copyout(y)
  elapsed = -seconds()
  do step = 1, STEPS
    call multiply(n, starts, columns, values, x, y)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(y, elapsed)
contains
  include 'bench.inc'
end program
