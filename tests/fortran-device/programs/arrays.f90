! Array syntax: once in a kernels region, where it runs in parallel, and once on one thread.
program arrays
  implicit none
  integer, parameter :: n = 7, weights(0:2) = [3, 1, 2]
  integer :: a(n), b(0:n-1), m(3, -1:2), t(4, 3), r(20), order(n), i, j, shift, total, largest
  integer, allocatable, target :: c(:), empty(:)
  integer, pointer :: odd(:)
  logical :: some, every
  real(8) :: x(n), dot

  allocate(c(-3:3), empty(0:-1))
  odd => c(-3:3:2)
  order = [3, 1, 7, 5, 2, 6, 4]
  shift = 2

  call reset()
  !$acc kernels
  a(2:n) = a(1:n-1)
  b(0:n-2) = b(1:) + c(-2:)
  c = c(3:-3:-1) * 2
  m(:, 0) = m(1, :1) + weights
  empty = 5
  !$acc end kernels
  call show('overlap')

  !$acc kernels
  a = a / a(2) + sum(a)
  b(order - 1) = a
  c(::shift) = b(order(1:4) - 1)
  m = transpose(t) + spread(weights, 2, 4)
  !$acc end kernels
  call show('scalars and vectors')

  !$acc kernels
  odd = c(:0)
  a = cshift(a, shift) + eoshift(b, -1, 9)
  t = cshift(t, [1, 0, -1], 1) - eoshift(t, 1, dim=2)
  !$acc end kernels
  call show('shifts')

  !$acc kernels
  where (a > 20)
    b = 1
  elsewhere (a > 5)
    b = -b
    where (c < 0) c = 0
  elsewhere
    a = b
  end where
  where (m > 4) m = m(3:1:-1, :) - maxval(m)
  !$acc end kernels
  call show('where')

  !$acc kernels
  where (a > 5)
    a = a(n:1:-1)
    b = a
  elsewhere
    b = cshift(a, 1)
  end where
  !$acc end kernels
  call show('where in passes')

  !$acc kernels
  forall (i = 1:3, j = 1:3, i /= j) t(i, j) = t(j, i)
  forall (i = 2:n, a(i) > 3)
    a(i) = a(i - 1) - 9
    b(i - 1) = a(n + 1 - i)
  end forall
  forall (i = 1:3) m(i, :) = i
  do concurrent (i = -3:3:2, c(i) /= 0)
    c(i) = 100 / c(i)
  end do
  !$acc end kernels
  call show('forall')

  !$acc kernels
  total = sum(m * 2, mask=m > 3)
  largest = maxval(a(2::2)) - minval(t)
  some = any(a == 9)
  every = all(b > 0)
  dot = dot_product(x, a)
  b(:2) = sum(m, dim=2) + maxval(t, 1)
  a(:4) = matmul(t, weights)
  !$acc end kernels
  print *, total, largest, some, every, dot
  call show('reductions')

  !$acc serial
  r(1) = count(a > 4) + product(weights)
  r(2:3) = maxloc(m)
  r(4) = minloc(abs(a - 10), dim=1)
  r(5:5) = maxloc(mod(a, 3), back=.true.)
  r(6) = findloc(a, 16, 1) + 10 * findloc(a, -1, 1)
  r(7:8) = shape(m) + lbound(m) + ubound(m(:, ::2))
  r(9) = size(c) + size(m, 2) + size(a(2::3)) + lbound(c, 1) + size(a(5:2))
  r(10) = sum(empty) + size(empty) + lbound(empty, 1) + merge(1, 0, maxval(empty) < -huge(1))
  r(11:14) = [(i * i, i = 1, 2), weights(1:)]
  r(15) = sum([((i * j, i = 1, 2), j = 3, 1, -1)])
  r(16:18) = iany(m, 2) + count(m > 5, 2)
  r(19) = int(norm2(x))
  r(20) = iall(a(1:3:2)) + iparity(a) + merge(1, 0, parity(a > 3))
  t = reshape(m, [4, 3]) + matmul(t, t(:3, :))
  a(2:) = a(:n-1)
  !$acc end serial
  print *, r
  call show('serial')

  !$acc parallel loop
  do j = -1, 2
    m(:, j) = m(3:1:-1, j) * sum(t(j + 2, :))
  end do
  call show('in a loop')

  call strided(m(1:3:2, 2:-1:-1), a)
  call show('strided')

contains

  subroutine reset()
    integer :: k
    a = [(k * k, k = 1, n)]
    b = [(10 - k, k = 1, n)]
    c = [(k, k = -3, 3)]
    m = reshape([(mod(5 * k, 13), k = 1, 12)], shape(m))
    t = reshape([(k, k = 1, 12)], shape(t))
    x = a / 4d0
  end subroutine

  subroutine show(title)
    character(*), intent(in) :: title
    print '(a / (12i7))', title, a, b, c, m, t
    call reset()
  end subroutine

  subroutine strided(part, open)
    integer, intent(inout) :: part(0:, :), open(2, *)
    !$acc kernels copy(open(:, 1:3))
    part(1, :) = part(0, :) + ubound(part, 1)
    open(:, 3) = open(:, 1) + part(:, 2)
    !$acc end kernels
  end subroutine
end program
