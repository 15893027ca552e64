! Chunks that go to the device, change and come back, on three queues.
module kernels
  implicit none
contains
  subroutine pass(chunk, chunks, a)
    integer, intent(in) :: chunk, chunks
    real(8), intent(inout) :: a(chunk, chunks)
    integer :: i, j
    do j = 1, chunks
      !$acc update device(a(:, j)) async(mod(j, 3))
      !$acc parallel loop present(a) async(mod(j, 3))
      do i = 1, chunk
        a(i, j) = 0.5d0 * a(i, j) + 1
      end do
      !$acc update self(a(:, j)) async(mod(j, 3))
    end do
    !$acc wait
  end subroutine
end module

program bench
  use kernels
  implicit none
  integer :: chunk = 16384 * SCALE * SCALE, i
  real(8), allocatable :: a(:)
  integer :: step
  real(8) :: elapsed

  a = [(sample(i), i = 0, 8 * chunk - 1)]
  !$acc data create(a)
  elapsed = -seconds()
  do step = 1, STEPS
    call pass(chunk, 8, a)
  end do
  elapsed = elapsed + seconds()
  !$acc end data
  call report(a, elapsed)
contains
  include 'bench.inc'
end program
