! Columns go up, through two kernels and down again on three queues, so that the copies of one
! column can overlap the work on another.
program pipeline
  implicit none
  integer, parameter :: dp = kind(1d0), rows = 500, columns = 12, queues = 3
  real(dp), allocatable :: a(:,:), b(:,:)
  integer :: i, j, queue

  allocate(a(0:rows+1, columns), b(rows, columns))
  do concurrent (j = 1:columns, i = 0:rows+1)
    a(i,j) = modulo(7 * i + 3 * j, 23)
  end do

  !$acc data create(a, b)
  do j = 1, columns
    queue = mod(j, queues) + 1
    !$acc update device(a(:,j)) async(queue)

    !$acc parallel loop async(queue)
    do i = 1, rows
      b(i,j) = (a(i-1,j) + 2 * a(i,j) + a(i+1,j)) / 4
    end do

    !$acc kernels async(queue)
    where (b(:,j) > 11) b(:,j) = sqrt(b(:,j))
    !$acc end kernels

    !$acc update host(b(:,j)) async(queue)
  end do
  !$acc wait
  !$acc end data

  print '(4f14.6)', sum(b, dim=1)
end program
