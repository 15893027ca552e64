! Each subroutine is one use of tile, cache or atomic bins. No size is a multiple of its tile.
module cases
  implicit none
contains
  subroutine product(a, b, c)
    real(8), intent(in) :: a(:, :), b(:, :)
    real(8), intent(out) :: c(:, :)
    integer :: i, j, k
    !$acc parallel loop tile(8, 8)
    do j = 1, size(c, 2)
      do i = 1, size(c, 1)
        c(i, j) = 0
        do k = 1, size(a, 2)
          c(i, j) = c(i, j) + a(i, k) * b(k, j)
        end do
      end do
    end do
  end subroutine

  subroutine stencil(n, a, c)
    integer, intent(in) :: n
    real(8), intent(in) :: a(0:n + 1, 0:n + 1)
    real(8), intent(out) :: c(n, n)
    integer :: i, j
    !$acc parallel loop collapse(2)
    do j = 1, n
      do i = 1, n
        !$acc cache(a(i - 1:i + 1, j - 1:j + 1))
        c(i, j) = a(i - 1, j) + 2 * a(i + 1, j) + 3 * a(i, j - 1) + 4 * a(i, j + 1)
      end do
    end do
  end subroutine

  subroutine counted(keys, bins)
    integer, intent(in) :: keys(:)
    integer, intent(inout) :: bins(-3:)
    integer :: i
    !$acc parallel loop
    do i = 1, size(keys)
      !$acc atomic update
      bins(keys(i)) = bins(keys(i)) + 1
    end do
  end subroutine
end module

program staging
  use cases
  implicit none
  real(8) :: a(21, 21), c(19, 19)
  integer :: i, bins(17)
  a = reshape([(mod(7 * i, 17), i = 1, size(a))], shape(a))
  call product(a(1:19, 1:21:2), a(1:11, 2:20), c)
  print *, matmul(c, c(:, 3))
  call stencil(19, a, c)
  print *, matmul(c, c(:, 3))
  bins = 0
  call counted([(mod(i * i, 17) - 3, i = 1, 500)], bins)
  print *, bins
end program
