! Intrinsics at the edges where C differs, and complex arithmetic.
program intrinsics
  implicit none
  integer, parameter :: n = 6
  real(8), parameter :: pi = 4 * atan(1d0), third = 1 / 3.0
  complex(8), parameter :: unit = (0, 1)
  integer :: k(n) = [-7, -1, 0, 1, 5, huge(1)], ints(24, n), i, j
  integer(1) :: small
  integer(8) :: wide(4, n)
  real(8) :: x(n) = [-2.5d0, -0.5d0, 0.25d0, 0.5d0, 2.5d0, 90d0], reals(22, n)
  complex(8) :: z, zs(14, n)
  complex :: single
  logical(1) :: flags(4, n)

  !$acc parallel loop
  do i = 1, n
    j = k(i)
    small = int(mod(j, 100), 1)
    ints(1:4, i) = [mod(j, 3), modulo(j, 3), modulo(j, -3), sign(4, j)]
    ints(5:8, i) = [nint(x(i)), floor(x(i)), ceiling(x(i)), int(x(i))]
    ints(9:12, i) = [ishft(j, -1), ishft(j, 32), shifta(j, 2), ishftc(j, -3, 8)]
    ints(13:16, i) = [ibits(j, 1, 30), popcnt(j), leadz(j), trailz(j)]
    ints(17:20, i) = [int(ishft(-small, -1)), leadz(not(small)), dim(small, 2_1) + 0, ieor(j, 5)]
    ints(21:23, i) = [-(i - 3)**2, (2 * i - 5)**(-1), transfer(real(x(i)), 0)]
    ints(24, i) = 0
    call mvbits(j, 2, 5, ints(24, i), 8)

    wide(:, i) = [2_8**40 + j, ishft(int(j, 8), 20), nint(x(i) * 1d12, 8), maskr(7 * i, 8)]

    reals(1:4, i) = [mod(x(i), 0.75d0), modulo(x(i), -0.75d0), sign(pi, x(i)), anint(x(i))]
    reals(5:8, i) = [x(i)**(-3), abs(x(i))**0.1, 0.1 * x(i), third * i]
    reals(9:12, i) = [gamma(x(i) / 7), log_gamma(abs(x(i))), erfc_scaled(x(i)), bessel_j1(x(i))]
    reals(13:16, i) = [fraction(x(i)), spacing(x(i)) * 1d16, scale(x(i), 3), rrspacing(x(i))]
    reals(17:19, i) = [atan(x(i), -1d0), max(x(i), 0d0, 1d0 / i), dprod(0.1, real(i))]
    reals(20:22, i) = [sind(x(i)), cosd(x(i)), (nearest(x(i), -1.0) - x(i)) / epsilon(pi)]

    z = cmplx(x(i) / 9, i - 2.5d0, 8)
    single = z
    zs(1:5, i) = [z * unit + 2, 1 / z, z**3 / i, z**z, conjg(z) - single * 0.5]
    zs(6:10, i) = [sqrt(z), exp(z) + log(z), sin(z) * cos(z), tan(z) - tanh(z), asin(z) + 2 * acos(z)]
    zs(11:13, i) = [atan(z) + 2 * atanh(z), asinh(z) + 2 * acosh(z), dot_product([z, unit], [z, z])]
    zs(14, i) = abs(z) + real(single) * aimag(z)

    flags(1, i) = btest(j, 31) .eqv. x(i) < 0
    flags(2, i) = j > 0 .neqv. .not. i == 4 .or. j == 0 .and. i > 1
    flags(3, i) = bgt(j, 3)
    flags(4, i) = z /= conjg(z) .and. .not. isnan(x(i))
  end do

  print '(6i12)', ints
  print '(4i20)', wide
  print '(4es20.11)', reals
  print '(4es20.11)', zs
  print '(24l2)', flags
end program
