! Matrix multiply, in tiles. The size is a multiple of 16.
module kernels
  implicit none
contains
  subroutine multiply(n, a, b, c)
    integer, intent(in) :: n
    real, intent(in) :: a(n, n), b(n, n)
    real, intent(out) :: c(n, n)
    integer :: i, j, k, first
    real :: total
    !$acc parallel loop tile(16, 16) present(a, b, c)
    do i = 1, n
      do j = 1, n
        total = 0
        !$acc loop seq
        do first = 1, n, 16
          !$acc cache(a(first:first + 15, i), b(j, first:first + 15))
          !$acc loop seq
          do k = first, first + 15
            total = total + a(k, i) * b(j, k)
          end do
        end do
        c(j, i) = total
      end do
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 96 * SCALE, i
  real, allocatable :: a(:), b(:), c(:)
  integer :: step
  real(8) :: elapsed

  allocate(c(n * n))
  a = [(sample(i), i = 0, n * n - 1)]
  b = [(sample(i + 1), i = 0, n * n - 1)]
  !$acc data copyin(a, b) copyout(c)
  elapsed = -seconds()
  do step = 1, STEPS
    call multiply(n, a, b, c)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(dble(c), elapsed)
contains
  include 'bench.inc'
end program
