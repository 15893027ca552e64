! Stream triad.
module kernels
  implicit none
contains
  subroutine triad(n, scalar, a, b, c)
    integer, intent(in) :: n
    real(8), intent(in) :: scalar, b(n), c(n)
    real(8), intent(out) :: a(n)
    integer :: i
    !$acc parallel loop present(a, b, c)
    do i = 1, n
      a(i) = b(i) + scalar * c(i)
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 65536 * SCALE * SCALE, i
  real(8), allocatable :: a(:), b(:), c(:)
  integer :: step
  real(8) :: elapsed

  allocate(a(n))
  b = [(sample(i), i = 0, n - 1)]
  c = [(sample(i + 1), i = 0, n - 1)]
  !$acc data copyout(a) copyin(b, c)
  elapsed = -seconds()
  do step = 1, STEPS
    call triad(n, 3d0, a, b, c)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(a, elapsed)
contains
  include 'bench.inc'
end program
