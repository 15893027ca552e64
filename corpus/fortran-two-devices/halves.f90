! Two OpenMP threads each drive a device through one half of a diffusion problem, and exchange
! their edges through the host. With one device, both use it.
program halves
  use omp_lib
  use openacc
  implicit none
  integer, parameter :: n = 200, steps = 10
  real(8) :: u(0:n+1, 0:1), edges(0:1)
  integer :: i

  u = reshape([(real(mod(i * i, 17), 8), i = 1, size(u))], shape(u))

  !$omp parallel num_threads(2)
  call diffuse(u(:, omp_get_thread_num()), omp_get_thread_num())
  !$omp end parallel

  print '(4f14.8)', u(n, 0), u(1, 1), sum(u(1:n, :), dim=1)

contains

  subroutine diffuse(v, half)
    real(8), intent(inout) :: v(0:n+1)
    integer, intent(in) :: half
    real(8) :: next(n)
    integer(acc_device_kind) :: kind
    integer :: step, i, edge, ghost

    kind = acc_get_device_type()
    call acc_set_device_num(mod(half, acc_get_num_devices(kind)), kind)
    edge = merge(n, 1, half == 0)
    ghost = merge(n + 1, 0, half == 0)

    !$acc enter data copyin(v) create(next)
    do step = 1, steps
      !$acc update host(v(edge:edge))
      edges(half) = v(edge)
      !$omp barrier
      v(ghost) = edges(1 - half)
      !$omp barrier
      !$acc update device(v(ghost:ghost))

      !$acc parallel loop
      do i = 1, n
        next(i) = v(i) + (v(i-1) - 2 * v(i) + v(i+1)) / 4
      end do
      !$acc parallel loop
      do i = 1, n
        v(i) = next(i)
      end do
    end do
    !$acc exit data copyout(v) delete(next)
  end subroutine
end program
