! declare, the runtime API, and directives under conditionals.
module tables
  implicit none
  integer :: weights(3) = [1, 2, 3]
  integer, allocatable :: grown(:)
  integer, private :: signs(0:3) = 1, offset = 0
  !$acc declare copyin(weights, signs, offset) create(grown)
contains
  integer function weighted(i)
    !$acc routine seq
    integer, value :: i
    weighted = weights(i) * i * signs(i) + offset
  end function
end module

subroutine uses_a_routine(v)
  use tables, only: weighted
  implicit none
  integer :: v(3), i
  !$acc declare copyout(v)
#ifdef _OPENACC
  !$acc parallel loop
#else
  !$omp parallel do
#endif
  do i = 1, 3
    v(i) = weighted(i)
  end do
  if (weighted(1) > 0) return
  v = 0
end subroutine

subroutine api
  use, intrinsic :: iso_c_binding
  implicit none
  include 'openacc_lib.h'
  real(8), target :: v(4), w(4)
  character(40) :: name
  type(c_ptr) :: memory
  v = 1
  call acc_pcopyin(v)
  if (.not. acc_is_present(v(2), 8) .or. acc_is_present(w)) error stop 'acc_is_present'
  v = 2
  call acc_update_self_async(v(1:2), 1)
  call acc_update_self_async(v(4), 8_8, 1)
  call acc_wait(1)
  if (any(v /= [1, 1, 2, 1]) .or. .not. acc_async_test_all()) error stop 'acc_update_self'
  if (.not. c_associated(acc_hostptr(acc_deviceptr(v)), c_loc(v))) error stop 'acc_hostptr'
  call acc_delete(v)
  memory = acc_malloc(32)
  call acc_memcpy_to_device(memory, v, 32)
  call acc_memcpy_from_device_async(w, memory, 32, 2)
  call acc_wait_all()
  call acc_free(memory)
  if (any(w /= v)) error stop 'acc_memcpy'
  call acc_get_property_string(0, acc_get_device_type(), acc_property_name, name)
  if (name == '' .or. acc_on_device(acc_device_not_host)) error stop 'device'
  !$acc set device_num(0_8)
end subroutine

program declare
  use, intrinsic :: openacc
  use tables
  implicit none
  integer :: v(3), i

  if (.not. acc_is_present(weights)) error stop 'declare copyin'
  call uses_a_routine(v)
  if (any(v /= [1, 4, 9])) error stop 'routine'
  weights = 2
  !$acc update device(weights(2:))
  call uses_a_routine(v)
  if (any(v /= [1, 4, 6])) error stop 'update'

  if (.not. allocated(grown)) allocate(grown(0:2))
  grown = -1
  !$acc parallel loop present(grown)
  do i = 0, 2
#ifdef NEGATE
    grown(i) = -i - v(1)
#else
    grown(i) = i
#endif
  end do
  if (any(grown /= -1)) error stop 'declare create'
  !$acc update self(grown)
#ifdef NEGATE
  grown = -grown - 1
#endif
  if (any(grown /= [0, 1, 2])) error stop 'allocate'
  deallocate(grown)
  allocate(grown(100))
  !$acc update device(grown)
  call api
end program
