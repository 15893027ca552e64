! The OpenACC routines that OpenMP has no counterpart for. Each a2c_NAME does what acc_NAME does,
! through the C routine of that name. A length in bytes is an integer of any kind.

! The C routines, and what turns Fortran's arguments into theirs.
module a2c_bindings
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    subroutine on_bytes(host, bytes) bind(C)
      import
      type(c_ptr), value :: host
      integer(c_size_t), value :: bytes
    end subroutine

    type(c_ptr) function mapping_bytes(host, bytes) bind(C)
      import
      type(c_ptr), value :: host
      integer(c_size_t), value :: bytes
    end function

    subroutine between(to, from, bytes) bind(C)
      import
      type(c_ptr), value :: to, from
      integer(c_size_t), value :: bytes
    end subroutine

    type(c_ptr) function translation(address) bind(C)
      import
      type(c_ptr), value :: address
    end function

    subroutine on_address(address) bind(C)
      import
      type(c_ptr), value :: address
    end subroutine

    subroutine on_number(number) bind(C)
      import
      integer(c_int), value :: number
    end subroutine

    subroutine on_device(number, device_type) bind(C)
      import
      integer(c_int), value :: number, device_type
    end subroutine

    integer(c_int) function of_number(number) bind(C)
      import
      integer(c_int), value :: number
    end function

    integer(c_int) function of_nothing() bind(C)
      import
    end function
  end interface

  procedure(mapping_bytes), bind(C, name='a2c_copyin') :: c_copyin
  procedure(mapping_bytes), bind(C, name='a2c_create') :: c_create
  procedure(on_bytes), bind(C, name='a2c_create_zeroed') :: c_create_zeroed
  procedure(on_bytes), bind(C, name='a2c_copyout') :: c_copyout
  procedure(on_bytes), bind(C, name='a2c_copyout_finalize') :: c_copyout_finalize
  procedure(on_bytes), bind(C, name='a2c_delete') :: c_delete
  procedure(on_bytes), bind(C, name='a2c_delete_finalize') :: c_delete_finalize
  procedure(on_bytes), bind(C, name='a2c_update_device') :: c_update_device
  procedure(on_bytes), bind(C, name='a2c_update_self') :: c_update_self
  procedure(between), bind(C, name='a2c_map_data') :: c_map_data
  procedure(between), bind(C, name='a2c_memcpy_to_device') :: c_memcpy_to_device
  procedure(between), bind(C, name='a2c_memcpy_from_device') :: c_memcpy_from_device
  procedure(between), bind(C, name='a2c_memcpy_device') :: c_memcpy_device
  procedure(translation), bind(C, name='a2c_deviceptr') :: c_deviceptr
  procedure(on_address), bind(C, name='a2c_unmap_data') :: c_unmap_data

  interface
    integer(c_size_t) function element_bytes(data) bind(C, name='a2c_element_bytes')
      import
      type(*), intent(in) :: data(..)
    end function

    type(c_ptr) function address_of(data) bind(C, name='a2c_address')
      import
      type(*), intent(in), target :: data(..)
    end function

    integer(c_int) function c_is_present(host, bytes) bind(C, name='a2c_is_present')
      import
      type(c_ptr), value :: host
      integer(c_size_t), value :: bytes
    end function

    subroutine c_change_component(record, bytes, data, change) bind(C, name='a2c_change_component')
      import
      type(c_ptr), value :: record, data
      integer(c_size_t), value :: bytes
      integer(c_int), value :: change
    end subroutine

    type(c_ptr) function c_malloc(bytes) bind(C, name='a2c_malloc')
      import
      integer(c_size_t), value :: bytes
    end function

    pure integer(c_int) function c_slot(queue) bind(C, name='a2c_slot')
      import
      integer(c_long_long), value :: queue
    end function

    subroutine c_memcpy_d2d(to, from, bytes, to_number, from_number) bind(C, name='a2c_memcpy_d2d')
      import
      type(c_ptr), value :: to, from
      integer(c_size_t), value :: bytes
      integer(c_int), value :: to_number, from_number
    end subroutine

    type(c_ptr) function c_property_string(number, device_type, property) &
        bind(C, name='a2c_get_property_string')
      import
      integer(c_int), value :: number, device_type, property
    end function
  end interface

contains

  pure integer(c_long_long) function number_in(value)
    class(*), intent(in) :: value
    select type (value)
    type is (integer(c_int16_t))
      number_in = value
    type is (integer(c_int32_t))
      number_in = value
    type is (integer(c_int64_t))
      number_in = value
    class default
      error stop 'a length or a queue is not an integer'
    end select
  end function

  integer(c_size_t) function length_of(data, bytes)
    type(*), intent(in) :: data(..)
    class(*), intent(in), optional :: bytes
    if (present(bytes)) then
      length_of = number_in(bytes)
    else
      length_of = size(data, kind=c_size_t) * element_bytes(data)
    end if
  end function
end module

module a2c
  use a2c_bindings
  use omp_lib, only: omp_is_initial_device
  implicit none
  private

  integer, parameter, public :: openacc_version = 202211
  integer, parameter, public :: a2c_device_kind = c_int, a2c_handle_kind = c_int
  integer, parameter, public :: a2c_device_property_kind = c_int, a2c_device_property = c_int
  integer(c_int), parameter, public :: &
    a2c_device_current = -1, a2c_device_none = 0, a2c_device_default = 1, a2c_device_host = 2, &
    a2c_device_multicore = 3, a2c_device_not_host = 4, a2c_device_nvidia = 5, &
    a2c_device_radeon = 8, a2c_async_noval = -1, a2c_async_sync = -2, a2c_async_default = -3, &
    a2c_property_memory = 1, a2c_property_free_memory = 2, a2c_property_shared_memory_support = 3, &
    a2c_property_name = 65537, a2c_property_vendor = 65538, a2c_property_driver = 65539

  ! Work on queue q is a task with depend(inout: a2c_queue(a2c_slot(q))).
  integer(c_signed_char), bind(C), public :: a2c_queue(0:63)

  procedure(of_number), bind(C), public :: a2c_get_num_devices, a2c_get_device_num
  procedure(of_nothing), bind(C), public :: a2c_get_device_type, a2c_get_default_async
  procedure(on_number), bind(C), public :: a2c_set_device_type, a2c_init, a2c_shutdown
  procedure(on_number), bind(C), public :: a2c_set_default_async, a2c_wait
  procedure(on_device), bind(C), public :: a2c_set_device_num, a2c_init_device, a2c_shutdown_device
  procedure(on_address), bind(C), public :: a2c_free
  procedure(translation), bind(C), public :: a2c_hostptr

  interface
    subroutine a2c_wait_all() bind(C)
    end subroutine

    integer(c_int) function a2c_wait_any(count, queues) bind(C)
      import
      integer(c_int), value :: count
      integer(c_int), intent(in) :: queues(*)
    end function

    integer(c_size_t) function a2c_get_property(number, device_type, property) bind(C)
      import
      integer(c_int), value :: number, device_type, property
    end function
  end interface

  ! Older spellings
  interface a2c_pcopyin
    procedure a2c_copyin
  end interface
  interface a2c_present_or_copyin
    procedure a2c_copyin
  end interface
  interface a2c_pcreate
    procedure a2c_create
  end interface
  interface a2c_present_or_create
    procedure a2c_create
  end interface
  interface a2c_update_host
    procedure a2c_update_self
  end interface
  interface a2c_update_host_async
    procedure a2c_update_self_async
  end interface
  interface a2c_async_wait
    procedure a2c_wait
  end interface
  interface a2c_async_wait_all
    procedure a2c_wait_all
  end interface
  interface a2c_get_device
    procedure a2c_get_device_type
  end interface
  interface a2c_set_device
    procedure a2c_set_device_type
  end interface

  public :: a2c_wait_all, a2c_wait_any, a2c_get_property, a2c_pcopyin, a2c_present_or_copyin
  public :: a2c_pcreate, a2c_present_or_create, a2c_update_host, a2c_update_host_async
  public :: a2c_async_wait, a2c_async_wait_all, a2c_get_device, a2c_set_device, a2c_slot
  public :: a2c_on_device, a2c_get_property_string, a2c_wait_device, a2c_wait_async
  public :: a2c_wait_device_async, a2c_wait_all_device, a2c_wait_all_async
  public :: a2c_wait_all_device_async, a2c_async_test, a2c_async_test_device, a2c_async_test_all
  public :: a2c_async_test_all_device, a2c_wait_any_device, a2c_copyin, a2c_copyin_async
  public :: a2c_create, a2c_create_async, a2c_create_zeroed, a2c_copyout, a2c_copyout_async
  public :: a2c_copyout_finalize, a2c_copyout_finalize_async, a2c_delete, a2c_delete_async
  public :: a2c_delete_finalize, a2c_delete_finalize_async, a2c_update_device
  public :: a2c_update_device_async, a2c_update_self, a2c_update_self_async, a2c_is_present
  public :: a2c_deviceptr, a2c_malloc, a2c_unmap_data, a2c_map_data, a2c_memcpy_to_device
  public :: a2c_memcpy_to_device_async, a2c_memcpy_from_device, a2c_memcpy_from_device_async
  public :: a2c_memcpy_device, a2c_memcpy_device_async, a2c_memcpy_d2d, a2c_memcpy_d2d_async
  public :: a2c_attach_component, a2c_detach_component, a2c_detach_finalize_component

contains

  pure integer function a2c_slot(queue)
    class(*), intent(in) :: queue
    a2c_slot = c_slot(number_in(queue))
  end function

  logical function a2c_on_device(device_type)
    !$omp declare target
    integer(c_int), value :: device_type
    logical :: names_host
    names_host = device_type == a2c_device_host .or. device_type == a2c_device_multicore
    a2c_on_device = device_type /= a2c_device_none .and. (names_host .eqv. omp_is_initial_device())
  end function

  subroutine a2c_get_property_string(number, device_type, property, string)
    integer(c_int), intent(in) :: number, device_type, property
    character(*), intent(out) :: string
    character(kind=c_char), pointer :: letters(:)
    type(c_ptr) :: found
    integer :: i
    string = ''
    found = c_property_string(number, device_type, property)
    if (.not. c_associated(found)) return
    call c_f_pointer(found, letters, [len(string)])
    do i = 1, len(string)
      if (letters(i) == c_null_char) exit
      string(i:i) = letters(i)
    end do
  end subroutine

  subroutine a2c_wait_device(on, number)
    integer(c_int), intent(in) :: on, number
    call a2c_wait(on)
  end subroutine

  subroutine a2c_wait_async(on, queue)
    integer(c_int), intent(in) :: on, queue
    call a2c_wait(on)
  end subroutine

  subroutine a2c_wait_device_async(on, queue, number)
    integer(c_int), intent(in) :: on, queue, number
    call a2c_wait(on)
  end subroutine

  subroutine a2c_wait_all_device(number)
    integer(c_int), intent(in) :: number
    call a2c_wait_all()
  end subroutine

  subroutine a2c_wait_all_async(queue)
    integer(c_int), intent(in) :: queue
    call a2c_wait_all()
  end subroutine

  subroutine a2c_wait_all_device_async(queue, number)
    integer(c_int), intent(in) :: queue, number
    call a2c_wait_all()
  end subroutine

  logical function a2c_async_test(on) result(done)
    integer(c_int), intent(in) :: on
    call a2c_wait(on)
    done = .true.
  end function

  logical function a2c_async_test_device(on, number) result(done)
    integer(c_int), intent(in) :: on, number
    call a2c_wait(on)
    done = .true.
  end function

  logical function a2c_async_test_all() result(done)
    call a2c_wait_all()
    done = .true.
  end function

  logical function a2c_async_test_all_device(number) result(done)
    integer(c_int), intent(in) :: number
    call a2c_wait_all()
    done = .true.
  end function

  integer function a2c_wait_any_device(count, queues, number)
    integer(c_int), intent(in) :: count, queues(*), number
    a2c_wait_any_device = a2c_wait_any(count, queues)
  end function

  subroutine a2c_copyin(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    type(c_ptr) :: device
    device = c_copyin(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_copyin_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_copyin(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_create(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    type(c_ptr) :: device
    device = c_create(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_create_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_create(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_create_zeroed(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_create_zeroed(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_copyout(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_copyout(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_copyout_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_copyout(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_copyout_finalize(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_copyout_finalize(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_copyout_finalize_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_copyout_finalize(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_delete(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_delete(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_delete_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_delete(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_delete_finalize(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_delete_finalize(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_delete_finalize_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_delete_finalize(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_update_device(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_update_device(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_update_device_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_update_device(data, length_after_wait(data, second, third))
  end subroutine

  subroutine a2c_update_self(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    call c_update_self(address_of(data), length_of(data, bytes))
  end subroutine

  subroutine a2c_update_self_async(data, second, third)
    type(*), target :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    call a2c_update_self(data, length_after_wait(data, second, third))
  end subroutine

  ! The arguments after the data are a queue, or a length and a queue.
  integer(c_size_t) function length_after_wait(data, second, third) result(length)
    type(*), intent(in) :: data(..)
    class(*), intent(in) :: second
    class(*), intent(in), optional :: third
    if (present(third)) then
      call a2c_wait(a2c_slot(third))
      length = number_in(second)
    else
      call a2c_wait(a2c_slot(second))
      length = length_of(data)
    end if
  end function

  subroutine a2c_attach_component(record, component)
    type(*), target :: record(..), component(..)
    call c_change_component(address_of(record), length_of(record), address_of(component), 1)
  end subroutine

  subroutine a2c_detach_component(record, component)
    type(*), target :: record(..), component(..)
    call c_change_component(address_of(record), length_of(record), address_of(component), -1)
  end subroutine

  subroutine a2c_detach_finalize_component(record, component)
    type(*), target :: record(..), component(..)
    call c_change_component(address_of(record), length_of(record), address_of(component), -huge(0))
  end subroutine

  logical function a2c_is_present(data, bytes)
    type(*), target :: data(..)
    class(*), intent(in), optional :: bytes
    a2c_is_present = c_is_present(address_of(data), length_of(data, bytes)) /= 0
  end function

  type(c_ptr) function a2c_deviceptr(data)
    type(*), target :: data(..)
    a2c_deviceptr = c_deviceptr(address_of(data))
  end function

  type(c_ptr) function a2c_malloc(bytes)
    class(*), intent(in) :: bytes
    a2c_malloc = c_malloc(int(number_in(bytes), c_size_t))
  end function

  subroutine a2c_unmap_data(data)
    type(*), target :: data(..)
    call c_unmap_data(address_of(data))
  end subroutine

  subroutine a2c_map_data(data, device, bytes)
    type(*), target :: data(..)
    type(c_ptr), intent(in) :: device
    class(*), intent(in) :: bytes
    call c_map_data(address_of(data), device, int(number_in(bytes), c_size_t))
  end subroutine

  subroutine a2c_memcpy_to_device(device, data, bytes)
    type(c_ptr), intent(in) :: device
    type(*), target :: data(..)
    class(*), intent(in) :: bytes
    call c_memcpy_to_device(device, address_of(data), int(number_in(bytes), c_size_t))
  end subroutine

  subroutine a2c_memcpy_to_device_async(device, data, bytes, queue)
    type(c_ptr), intent(in) :: device
    type(*), target :: data(..)
    class(*), intent(in) :: bytes
    integer(c_int), intent(in) :: queue
    call a2c_wait(queue)
    call a2c_memcpy_to_device(device, data, bytes)
  end subroutine

  subroutine a2c_memcpy_from_device(data, device, bytes)
    type(*), target :: data(..)
    type(c_ptr), intent(in) :: device
    class(*), intent(in) :: bytes
    call c_memcpy_from_device(address_of(data), device, int(number_in(bytes), c_size_t))
  end subroutine

  subroutine a2c_memcpy_from_device_async(data, device, bytes, queue)
    type(*), target :: data(..)
    type(c_ptr), intent(in) :: device
    class(*), intent(in) :: bytes
    integer(c_int), intent(in) :: queue
    call a2c_wait(queue)
    call a2c_memcpy_from_device(data, device, bytes)
  end subroutine

  subroutine a2c_memcpy_device(to, from, bytes)
    type(c_ptr), intent(in) :: to, from
    class(*), intent(in) :: bytes
    call c_memcpy_device(to, from, int(number_in(bytes), c_size_t))
  end subroutine

  subroutine a2c_memcpy_device_async(to, from, bytes, queue)
    type(c_ptr), intent(in) :: to, from
    class(*), intent(in) :: bytes
    integer(c_int), intent(in) :: queue
    call a2c_wait(queue)
    call a2c_memcpy_device(to, from, bytes)
  end subroutine

  subroutine a2c_memcpy_d2d(to, from, bytes, to_number, from_number)
    type(*), target :: to(..), from(..)
    class(*), intent(in) :: bytes
    integer(c_int), intent(in) :: to_number, from_number
    call c_memcpy_d2d(address_of(to), address_of(from), length_of(to, bytes), to_number, from_number)
  end subroutine

  subroutine a2c_memcpy_d2d_async(to, from, bytes, to_number, from_number, queue)
    type(*), target :: to(..), from(..)
    class(*), intent(in) :: bytes
    integer(c_int), intent(in) :: to_number, from_number, queue
    call a2c_wait(queue)
    call a2c_memcpy_d2d(to, from, bytes, to_number, from_number)
  end subroutine
end module
