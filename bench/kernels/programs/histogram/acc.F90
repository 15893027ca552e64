! A histogram of 256 bins.
module kernels
  implicit none
contains
  subroutine tally(n, keys, bins)
    integer, intent(in) :: n, keys(n)
    integer, intent(inout) :: bins(0:255)
    integer :: i
    !$acc parallel loop present(keys, bins)
    do i = 1, n
      !$acc atomic update
      bins(keys(i)) = bins(keys(i)) + 1
    end do
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: n = 262144 * SCALE * SCALE, bins(0:255) = 0, i
  integer, allocatable :: keys(:)
  integer :: step
  real(8) :: elapsed

  keys = [(15 * sample(i) + mod(i, 16), i = 0, n - 1)]
  !$acc data copyin(keys) copy(bins)
  elapsed = -seconds()
  do step = 1, STEPS
    call tally(n, keys, bins)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(dble(bins), elapsed)
contains
  include 'bench.inc'
end program
