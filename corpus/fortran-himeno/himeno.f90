! Jacobi sweeps of a 19-point pressure stencil, on two slabs that exchange their faces through
! buffers on the host, as two MPI ranks would.
module pressure
  implicit none
  integer, parameter :: imax = 18, jmax = 14, kmax = 10
  real, parameter :: omega = 0.8
  real, allocatable :: a(:,:,:,:), b(:,:,:,:), c(:,:,:,:), bnd(:,:,:), work(:,:,:)
  real, allocatable :: buffer(:,:)
  !$acc declare create(a, b, c, bnd, work, buffer)

contains

  subroutine set_coefficients()
    allocate(a(imax, jmax, kmax, 4), b(imax, jmax, kmax, 3), c(imax, jmax, kmax, 3))
    allocate(bnd(imax, jmax, kmax), work(imax, jmax, kmax), buffer(imax, jmax))
    !$acc kernels
    a(:,:,:,1:3) = 1
    a(:,:,:,4) = 1.0 / 6
    b = 0.01
    c = 1
    bnd = 1
    !$acc end kernels
  end subroutine

  ! One sweep. Adds the squared residual to gosa.
  subroutine sweep(p, gosa)
    real, intent(inout) :: p(imax, jmax, kmax)
    real(8), intent(inout) :: gosa
    real :: s0, ss
    integer :: i, j, k

    !$acc parallel loop collapse(3) reduction(+:gosa) present(p)
    do k = 2, kmax - 1
      do j = 2, jmax - 1
        do i = 2, imax - 1
          s0 = a(i,j,k,1) * p(i+1,j,k) + a(i,j,k,2) * p(i,j+1,k) + a(i,j,k,3) * p(i,j,k+1) &
             + b(i,j,k,1) * (p(i+1,j+1,k) - p(i+1,j-1,k) - p(i-1,j+1,k) + p(i-1,j-1,k)) &
             + b(i,j,k,2) * (p(i,j+1,k+1) - p(i,j-1,k+1) - p(i,j+1,k-1) + p(i,j-1,k-1)) &
             + b(i,j,k,3) * (p(i+1,j,k+1) - p(i-1,j,k+1) - p(i+1,j,k-1) + p(i-1,j,k-1)) &
             + c(i,j,k,1) * p(i-1,j,k) + c(i,j,k,2) * p(i,j-1,k) + c(i,j,k,3) * p(i,j,k-1)
          ss = (s0 * a(i,j,k,4) - p(i,j,k)) * bnd(i,j,k) ! zero inside obstacles
          gosa = gosa + ss**2
          work(i,j,k) = p(i,j,k) + omega * ss
        end do
      end do
    end do

    !$acc kernels present(p)
    p(2:imax-1, 2:jmax-1, 2:kmax-1) = work(2:imax-1, 2:jmax-1, 2:kmax-1)
    !$acc end kernels
  end subroutine

  ! Carries a plane from one slab to the other by way of the host.
  subroutine send(from, k_from, to, k_to)
    real, intent(in) :: from(:,:,:)
    real, intent(inout) :: to(:,:,:)
    integer, intent(in) :: k_from, k_to
    real :: message(imax, jmax)

    !$acc kernels present(from)
    buffer = from(:,:,k_from)
    !$acc end kernels
    !$acc update host(buffer)
    message = buffer
    to(:,:,k_to) = message
    !$acc update device(to(:,:,k_to))
  end subroutine
end module

program himeno
  use pressure
  implicit none
  real :: lower(imax, jmax, kmax), upper(imax, jmax, kmax)
  real(8) :: gosa
  integer :: k, iteration

  do k = 1, kmax
    lower(:,:,k) = (real(k - 1) / (2 * kmax - 3))**2
    upper(:,:,k) = (real(k + kmax - 3) / (2 * kmax - 3))**2
  end do
  call set_coefficients()

  !$acc data copy(lower, upper)
  do iteration = 1, 4
    gosa = 0
    call sweep(lower, gosa)
    call sweep(upper, gosa)
    call send(lower, kmax - 1, upper, 1)
    call send(upper, 2, lower, kmax)
    print '(a, i2, a, es11.3)', 'iteration', iteration, '  gosa', gosa
  end do
  !$acc end data

  print '(a, 2f12.3)', 'sums', sum(real(lower, 8)), sum(real(upper, 8))
end program
