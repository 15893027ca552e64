! Defects of OpenACC programs. A comment gives the finding that its line must get.
program faulty
  implicit none
  integer, parameter :: n = 300
  real(8) :: a(n) = 0, b(n) = 0

  call not_a_device_pointer(a)
  call short_section(a)
  call never_copied()
  call lost_update()
  call no_wait()
  call row_buffer()

contains

  subroutine not_a_device_pointer(values)
    real(8) :: values(n)
    integer :: i
    !$acc parallel loop deviceptr(values) copyout(b)
    do i = 1, n
      b(i) = i
      if (i == 7) then
        b(i) = b(i) + values(i) ! finding: host-pointer
      end if
    end do
  end subroutine

  subroutine short_section(u)
    real(8) :: u(n), left
    integer :: i
    !$acc parallel loop copyin(u(11:100)) copyout(b(11:100))
    do i = 11, 100
      left = u(i)
      b(i) = left + u(i + 1) ! finding: out-of-bounds u 100
    end do
  end subroutine

  subroutine never_copied()
    integer :: i
    !$acc data create(a) copy(b)
    !$acc update device(a(1:n - 1))
    !$acc parallel loop
    do i = 1, n
      b(i) = 1
      b(i) = b(i) * 2 * a(i) ! finding: uninitialized-read a 299
    end do
    !$acc end data
  end subroutine

  subroutine lost_update()
    integer :: counts(4), i
    counts = 0
    !$acc parallel loop copy(counts, b)
    do i = 1, n
      b(i) = i
      counts(i / 1000 + 3) = counts(i / 1000 + 3) + i ! finding: race counts 2
    end do
  end subroutine

  subroutine no_wait()
    integer :: i
    !$acc parallel loop copyout(a) async(1)
    do i = 1, n
      a(i) = i
    end do
    print *, 2 * a(6) ! finding: missing-wait a 5
    !$acc wait
  end subroutine

  subroutine row_buffer()
    real(8) :: row(64)
    integer :: i, j
    !$acc parallel loop gang private(row) copy(b) vector_length(64) ! finding: divergent-barrier
    do j = 0, 3
      !$acc loop vector
      do i = 1, 64
        row(i) = i + j
      end do
      !$acc loop vector
      do i = 1, 64
        b(j * 64 + i) = row(65 - i)
      end do
    end do
  end subroutine
end program
