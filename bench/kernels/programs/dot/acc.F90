! Dot product.
module kernels
  implicit none
contains
  real(8) function dot(n, a, b)
    integer, intent(in) :: n
    real(8), intent(in) :: a(n), b(n)
    integer :: i
    real(8) :: total
    total = 0
    !$acc parallel loop reduction(+:total) present(a, b)
    do i = 1, n
      total = total + a(i) * b(i)
    end do
    dot = total
  end function
end module

program bench
  use kernels
  implicit none
  integer :: n = 262144 * SCALE * SCALE, i
  real(8), allocatable :: a(:), b(:)
  real(8) :: total = 0
  integer :: step
  real(8) :: elapsed

  a = [(sample(i), i = 0, n - 1)]
  b = [(sample(i + 1), i = 0, n - 1)]
  !$acc data copyin(a, b)
  elapsed = -seconds()
  do step = 1, STEPS
    total = total + dot(n, a, b)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report([total], elapsed)
contains
  include 'bench.inc'
end program
