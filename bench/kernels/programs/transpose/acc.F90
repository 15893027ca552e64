! Matrix transpose, in tiles.
module kernels
  implicit none
contains
  subroutine flip(n, a, b)
    integer, intent(in) :: n
    real, intent(in) :: a(n, n)
    real, intent(out) :: b(n, n)
    integer :: i, j
    !$acc parallel loop tile(32, 32) present(a, b)
    do i = 1, n
      do j = 1, n
        b(j, i) = a(i, j)
      end do
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 256 * SCALE, i
  real, allocatable :: a(:), b(:)
  integer :: step
  real(8) :: elapsed

  allocate(b(n * n))
  a = [(sample(i), i = 0, n * n - 1)]
  !$acc data copyin(a) copyout(b)
  elapsed = -seconds()
  do step = 1, STEPS
    call flip(n, a, b)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(dble(b), elapsed)
contains
  include 'bench.inc'
end program
