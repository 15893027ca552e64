! Routines that reach data outside themselves, share loops among threads, or have no interface.
module sizes
  implicit none
  integer :: rows = 5
  !$acc declare copyin(rows)
contains
  subroutine scale(v, by)
    !$acc routine vector
    real, intent(inout) :: v(rows)
    real, intent(in) :: by
    integer :: i
    !$acc loop vector
    do i = 1, size(v)
      v(i) = v(i) * by
    end do
  end subroutine

  ! Nothing reads the result after the region, but the caller.
  function squares(v) result(total)
    real, intent(in) :: v(:)
    real :: total
    !$acc kernels
    total = dot_product(v, v)
    !$acc end kernels
  end function
end module

real function shifted(x)
  !$acc routine seq
  common /offsets/ base, steps(3)
  !$acc declare copyin(/offsets/)
  dimension weights(2)
  data weights /0.5, 2.0/
  shifted = x * weights(2) + base + steps(2)
end function

subroutine number(words, count)
  !$acc routine seq
  integer :: count, words(2, count)
  words(1, :) = 1
  words(2, :) = count
end subroutine

program shared
  use sizes
  implicit none
  real :: a(5, 4), base, steps(3), at, shape
  integer :: pool(16), j
  real, external :: shifted
  !$acc routine(shifted) seq
  !$acc routine(number) seq
  common /offsets/ base, steps
  !$acc declare copyin(/offsets/)

  base = 10
  steps = [1, 2, 3]
  !$acc update device(/offsets/)
  a = 1
  at = 2
  shape = 3

  !$acc parallel loop gang
  do j = 1, 4
    call scale(a(:, j), at * j)
    a(1, j) = shifted(a(2, j)) + steps(3) * shape
    call number(pool(4 * j - 3), 2)
  end do
  print '(5f8.2)', a, squares(a(2, :))
  print '(16i3)', pool
end program
