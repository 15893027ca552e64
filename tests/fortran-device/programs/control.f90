! Loops, jumps and selections, and names that mean something else in C++.
program control
  implicit none
  integer, parameter :: n = 12, three = 3
  integer :: r(8, n), v(4), t, i, j, k, last, step
  integer :: new, class, double, stream, grid, max
  character :: letter
  character(3) :: word

  r = 0
  letter = 'm'
  word = 'ab'
  !$acc parallel loop private(v)
  do t = 1, n
    ! The limits count as they were on entry.
    last = t
    step = 2
    do i = 1, last, step
      last = last - 1
      step = 5
      r(1, t) = r(1, t) + i
    end do
    r(1, t) = 100 * r(1, t) + i

    step = merge(-2, 3, t > 6)
    do i = t, 7, step
      r(2, t) = r(2, t) + i
    end do

    outer: do i = 1, 5
      do j = 5, 1, -1
        if (i + j == t) cycle outer
        if (i * j == 2 * t) exit outer
        select case (j)
        case (1, three)
          if (i == 4) exit
          cycle
        case default
          r(3, t) = r(3, t) + j
        end select
      end do
    end do outer

    select case (t - 2)
    case (:0)
      r(4, t) = -1
    case default
      r(4, t) = 0
    case (2:4, 9)
      r(4, t) = 1
    end select

    k = t
10  k = k + 3
    if (mod(k, 4) /= 0) goto 10
    if (k > 15) goto 20
    r(5, t) = k
20  continue

    v = [1, 2, 3, t]
    do while (sum(v) < 40)
      v = v + 1
    end do
    search: block
      integer :: twice(4)
      twice = 2 * v
      if (twice(4) > 30) exit search
      r(6, t) = twice(1)
    end block search

    new = t
    class = new + 010
    double = class * 2
    stream = double - 1
    grid = stream + 1
    max = maxval([grid, 25])
    r(7, t) = max

    if (achar(iachar('a') + t) == letter) then
      r(8, t) = 1
    else if (word == 'ab  ' .and. any(v == 9)) then
      r(8, t) = 2
    else
      r(8, t) = 3
    end if
  end do
  print '(8i7)', r

  !$acc serial
  print *, 'row', r(:3, 2), 1.5, -2.5d-7, r(1, 1) > 0, word
  !$acc end serial
end program
