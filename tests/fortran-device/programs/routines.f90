! Every way in which a routine on the device takes an argument.
module helpers
  implicit none
  integer, parameter :: width = 4
  real(8) :: offset = 0.5d0, table(3) = [1, 2, 4]
  !$acc declare copyin(offset, table)

  interface operator(.plus.)
    module procedure added
  end interface

contains

  subroutine swap(a, b)
    real(8), intent(inout) :: a, b
    real(8) :: held
    held = a
    a = b
    b = held
  end subroutine

  real(8) function added(a, b)
    real(8), intent(in) :: a, b
    added = a + b + offset
  end function

  real(8) function weighted(v, scale, extra)
    real(8), intent(in) :: v(0:)
    real(8), intent(in), optional :: scale, extra(:)
    weighted = v(0) + 10 * v(ubound(v, 1))
    if (present(extra)) weighted = weighted + sum(extra)
    if (.not. present(scale)) return
    weighted = weighted * scale
  end function

  real(8) function handed_on(v, scale)
    real(8), intent(in) :: v(:)
    real(8), intent(in), optional :: scale
    handed_on = weighted(v, scale)
  end function

  subroutine double(v, count)
    integer, value :: count
    real(8) :: v(count)
    count = count - 1
    v(:count) = 2 * v(:count)
  end subroutine

  subroutine reverse(v, count)
    integer, intent(in) :: count
    real(8), intent(inout) :: v(*)
    real(8) :: copy(count)
    copy = v(count:1:-1)
    v(:count) = copy
  end subroutine

  elemental real(8) function clipped(x, limit)
    real(8), intent(in) :: x, limit
    clipped = min(x, limit)
  end function

  elemental subroutine bump(x)
    real(8), intent(inout) :: x
    x = x + table(2)
  end subroutine

  function cross(a, b) result(c)
    real(8), intent(in) :: a(3), b(3)
    real(8) :: c(3)
    c = cshift(a, 1) * cshift(b, 2) - cshift(a, 2) * cshift(b, 1)
  end function

  recursive integer function factorial(k) result(f)
    integer, intent(in) :: k
    f = 1
    if (k > 1) f = k * factorial(k - 1)
  end function

  recursive logical function is_even(k) result(even)
    integer, intent(in) :: k
    even = k == 0
    if (k > 0) even = is_odd(k - 1)
  end function

  recursive logical function is_odd(k) result(odd)
    integer, intent(in) :: k
    odd = .false.
    if (k > 0) odd = is_even(k - 1)
  end function

  real(8) function looked_up(k)
    integer, intent(in) :: k
    real(8) :: known(2, 2) = reshape([5, 6, 7, 8], [2, 2])
    real(8), parameter :: root = sqrt(2d0)
    looked_up = known(mod(k, 2) + 1, 2) * root
  end function

  subroutine negate_odd(v)
    real(8), intent(inout), target :: v(:)
    real(8), pointer :: odd(:)
    odd => v(::2)
    if (associated(odd)) odd = -odd
  end subroutine
end module

program routines
  use helpers
  implicit none
  integer, parameter :: n = 5
  real(8) :: a(width, n), rows(n, width), r(8, n)
  integer :: i, j

  a = reshape([(i * 1.5d0, i = 1, size(a))], shape(a))
  rows = transpose(a)

  !$acc parallel loop
  do j = 1, n
    call swap(a(1, j), a(2, j))
    call double(rows(j, :), width)
    call reverse(a(2, j), 3)
    call bump(a(3:, j))
    call negate_odd(rows(j, :))
    r(1, j) = weighted(rows(j, :)) + weighted(a(:, j) + 1, extra=table)
    r(2, j) = handed_on(a(:, j)) - handed_on(a(4:1:-1, j), 2d0 * j)
    r(3:5, j) = clipped(cross(a(:3, j), table), 3d0)
    r(6, j) = factorial(j) * merge(1, -1, is_even(j))
    r(7, j) = looked_up(j)
    r(8, j) = r(7, j) .plus. 1d0
  end do
  print '(8f10.3)', a, rows, r

  call options(a)
  call options(a, 3d0, r(:width, :))
  print '(8f10.3)', a

contains

  subroutine options(v, factor, addend)
    real(8), intent(inout) :: v(:, :)
    real(8), intent(in), optional :: factor, addend(:, :)
    integer :: k
    !$acc parallel loop
    do k = 1, size(v, 2)
      v(1, k) = v(1, k) + 1
      if (present(factor)) v(2, k) = v(2, k) * factor
      if (present(addend)) v(3, k) = addend(3, k)
      v(4, k) = weighted(v(:3, k), factor)
    end do
  end subroutine
end program
