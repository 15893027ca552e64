! The OpenACC 3.3 runtime API for Fortran, with its older spellings and vendors' extensions.
! Routines that take only numbers are those of openacc.h; the others go through
! openacc_bindings.cpp. A length in bytes is an integer of any kind.

module openacc_kinds
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
  private :: c_int

  integer, parameter :: openacc_version = 202211
  integer, parameter :: acc_device_kind = c_int, acc_handle_kind = c_int
  integer, parameter :: acc_device_property_kind = c_int, acc_device_property = c_int

  integer(acc_device_kind), parameter :: &
    acc_device_current = -1, acc_device_none = 0, acc_device_default = 1, acc_device_host = 2, &
    acc_device_multicore = 3, acc_device_not_host = 4, acc_device_nvidia = 5, acc_device_radeon = 8
  integer(acc_handle_kind), parameter :: &
    acc_async_noval = -1, acc_async_sync = -2, acc_async_default = -3
  integer(acc_device_property_kind), parameter :: &
    acc_property_memory = 1, acc_property_free_memory = 2, acc_property_shared_memory_support = 3, &
    acc_property_name = 65537, acc_property_vendor = 65538, acc_property_driver = 65539
end module

! What the module openacc is built from, and does not export.
module acc2cuda_openacc_parts
  use, intrinsic :: iso_c_binding, only: c_int, c_long
  implicit none

  interface
    pure integer(c_int) function on_device(dev_type) bind(C, name='acc_on_device')
      import
      integer(c_int), value :: dev_type
    end function

    integer(c_int) function async_test(wait_arg) bind(C, name='acc_async_test')
      import
      integer(c_int), value :: wait_arg
    end function

    integer(c_int) function async_test_device(wait_arg, dev_num) &
        bind(C, name='acc_async_test_device')
      import
      integer(c_int), value :: wait_arg, dev_num
    end function

    integer(c_int) function async_test_all() bind(C, name='acc_async_test_all')
      import
    end function

    integer(c_int) function async_test_all_device(dev_num) &
        bind(C, name='acc_async_test_all_device')
      import
      integer(c_int), value :: dev_num
    end function

    integer(c_int) function wait_any(count, wait_arg) bind(C, name='acc_wait_any')
      import
      integer(c_int), value :: count
      integer(c_int), intent(in) :: wait_arg(*)
    end function

    integer(c_int) function wait_any_device(count, wait_arg, dev_num) &
        bind(C, name='acc_wait_any_device')
      import
      integer(c_int), value :: count, dev_num
      integer(c_int), intent(in) :: wait_arg(*)
    end function
  end interface

  abstract interface
    integer(c_long) function counter() bind(C)
      import
    end function
  end interface
end module

module openacc
  use, intrinsic :: iso_c_binding, only: c_bool, c_char, c_int, c_intptr_t, c_long, c_ptr, c_size_t
  use acc2cuda_openacc_parts
  use openacc_kinds
  implicit none
  private :: c_bool, c_char, c_int, c_intptr_t, c_long, c_ptr, c_size_t
  private :: counter, on_device, async_test, async_test_device
  private :: async_test_all, async_test_all_device, wait_any, wait_any_device

  ! Devices
  interface
    integer(c_int) function acc_get_num_devices(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end function

    subroutine acc_set_device_type(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end subroutine

    integer(c_int) function acc_get_device_type() bind(C)
      import
    end function

    subroutine acc_set_device_num(dev_num, dev_type) bind(C)
      import
      integer(c_int), value :: dev_num, dev_type
    end subroutine

    integer(c_int) function acc_get_device_num(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end function

    integer(c_size_t) function acc_get_property(dev_num, dev_type, property) bind(C)
      import
      integer(c_int), value :: dev_num, dev_type, property
    end function

    subroutine acc_get_property_string(dev_num, dev_type, property, string) &
        bind(C, name='acc2cuda_f_acc_get_property_string')
      import
      integer(c_int), value :: dev_num, dev_type, property
      character(*, c_char), intent(out) :: string
    end subroutine

    subroutine acc_init(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end subroutine

    subroutine acc_init_device(dev_num, dev_type) bind(C)
      import
      integer(c_int), value :: dev_num, dev_type
    end subroutine

    subroutine acc_shutdown(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end subroutine

    subroutine acc_shutdown_device(dev_num, dev_type) bind(C)
      import
      integer(c_int), value :: dev_num, dev_type
    end subroutine
  end interface

  ! Queues
  interface
    subroutine acc_wait(wait_arg) bind(C)
      import
      integer(c_int), value :: wait_arg
    end subroutine

    subroutine acc_wait_device(wait_arg, dev_num) bind(C)
      import
      integer(c_int), value :: wait_arg, dev_num
    end subroutine

    subroutine acc_wait_async(wait_arg, async_arg) bind(C)
      import
      integer(c_int), value :: wait_arg, async_arg
    end subroutine

    subroutine acc_wait_device_async(wait_arg, async_arg, dev_num) bind(C)
      import
      integer(c_int), value :: wait_arg, async_arg, dev_num
    end subroutine

    subroutine acc_wait_all() bind(C)
    end subroutine

    subroutine acc_wait_all_device(dev_num) bind(C)
      import
      integer(c_int), value :: dev_num
    end subroutine

    subroutine acc_wait_all_async(async_arg) bind(C)
      import
      integer(c_int), value :: async_arg
    end subroutine

    subroutine acc_wait_all_device_async(async_arg, dev_num) bind(C)
      import
      integer(c_int), value :: async_arg, dev_num
    end subroutine

    subroutine acc_async_wait(wait_arg) bind(C)
      import
      integer(c_int), value :: wait_arg
    end subroutine

    subroutine acc_async_wait_all() bind(C)
    end subroutine

    subroutine acc_set_default_async(async_arg) bind(C)
      import
      integer(c_int), value :: async_arg
    end subroutine

    integer(c_int) function acc_get_default_async() bind(C)
      import
    end function
  end interface

  ! Where `async_arg` is absent, the second argument is the queue. Each interface is written out:
  ! gfortran 12 passes no descriptors to a procedure that is declared with an abstract one.
  interface
    subroutine acc_copyin(data_arg, bytes) bind(C, name='acc2cuda_f_acc_copyin')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_copyin_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_copyin_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_create(data_arg, bytes) bind(C, name='acc2cuda_f_acc_create')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_create_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_create_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_copyout(data_arg, bytes) bind(C, name='acc2cuda_f_acc_copyout')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_copyout_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_copyout_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_copyout_finalize(data_arg, bytes) &
        bind(C, name='acc2cuda_f_acc_copyout_finalize')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_copyout_finalize_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_copyout_finalize_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_delete(data_arg, bytes) bind(C, name='acc2cuda_f_acc_delete')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_delete_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_delete_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_delete_finalize(data_arg, bytes) bind(C, name='acc2cuda_f_acc_delete_finalize')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_delete_finalize_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_delete_finalize_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_update_device(data_arg, bytes) bind(C, name='acc2cuda_f_acc_update_device')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_update_device_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_update_device_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine

    subroutine acc_update_self(data_arg, bytes) bind(C, name='acc2cuda_f_acc_update_self')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_update_self_async(data_arg, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_update_self_async')
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..), async_arg(..)
    end subroutine
  end interface

  ! Data
  interface
    logical(c_bool) function acc_is_present(data_arg, bytes) &
        bind(C, name='acc2cuda_f_acc_is_present')
      import
      type(*), target :: data_arg(..)
      type(*), intent(in), optional :: bytes(..)
    end function

    type(c_ptr) function acc_malloc(bytes) bind(C, name='acc2cuda_f_acc_malloc')
      import
      type(*), intent(in) :: bytes(..)
    end function

    subroutine acc_free(data_dev) bind(C)
      import
      type(c_ptr), value :: data_dev
    end subroutine

    subroutine acc_map_data(data_arg, data_dev, bytes) bind(C, name='acc2cuda_f_acc_map_data')
      import
      type(*), target :: data_arg(..)
      type(c_ptr), value :: data_dev
      type(*), intent(in), optional :: bytes(..)
    end subroutine

    subroutine acc_unmap_data(data_arg) bind(C, name='acc2cuda_f_acc_unmap_data')
      type(*), target :: data_arg(..)
    end subroutine

    type(c_ptr) function acc_deviceptr(data_arg) bind(C, name='acc2cuda_f_acc_deviceptr')
      import
      type(*), target :: data_arg(..)
    end function

    type(c_ptr) function acc_hostptr(data_dev) bind(C)
      import
      type(c_ptr), value :: data_dev
    end function

    subroutine acc_memcpy_to_device(data_dev_dest, data_host_src, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_memcpy_to_device')
      import
      type(c_ptr), value :: data_dev_dest
      type(*), target :: data_host_src(..)
      type(*), intent(in) :: bytes(..)
      type(*), intent(in), optional :: async_arg(..)
    end subroutine

    subroutine acc_memcpy_from_device(data_host_dest, data_dev_src, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_memcpy_from_device')
      import
      type(*), target :: data_host_dest(..)
      type(c_ptr), value :: data_dev_src
      type(*), intent(in) :: bytes(..)
      type(*), intent(in), optional :: async_arg(..)
    end subroutine

    subroutine acc_memcpy_device(data_dev_dest, data_dev_src, bytes, async_arg) &
        bind(C, name='acc2cuda_f_acc_memcpy_device')
      import
      type(c_ptr), value :: data_dev_dest, data_dev_src
      type(*), intent(in) :: bytes(..)
      type(*), intent(in), optional :: async_arg(..)
    end subroutine

    subroutine acc_memcpy_d2d(data_arg_dest, data_arg_src, bytes, dev_num_dest, dev_num_src, &
        async_arg_src) bind(C, name='acc2cuda_f_acc_memcpy_d2d')
      import
      type(*), target :: data_arg_dest(..), data_arg_src(..)
      type(*), intent(in) :: bytes(..)
      integer(c_int), value :: dev_num_dest, dev_num_src
      type(*), intent(in), optional :: async_arg_src(..)
    end subroutine
  end interface

  ! NVIDIA and PGI
  interface
    integer(c_intptr_t) function acc_get_cuda_stream(async_arg) bind(C)
      import
      integer(c_int), value :: async_arg
    end function

    subroutine acc_set_cuda_stream(async_arg, stream) bind(C)
      import
      integer(c_int), value :: async_arg
      integer(c_intptr_t), value :: stream
    end subroutine

    subroutine acc_present_dump() bind(C)
    end subroutine

    subroutine acc_present_dump_all() bind(C)
    end subroutine

    subroutine acc_clear_freelists() bind(C)
    end subroutine

    integer(c_int) function acc_get_device() bind(C)
      import
    end function

    subroutine acc_set_device(dev_type) bind(C)
      import
      integer(c_int), value :: dev_type
    end subroutine
  end interface

  procedure(counter), bind(C) :: acc_get_memory, acc_get_free_memory, acc_allocs, acc_frees
  procedure(counter), bind(C) :: acc_bytesalloc, acc_copyins, acc_copyouts, acc_bytesin
  procedure(counter), bind(C) :: acc_bytesout, acc_kernels, acc_regions

  ! Other names of the routines above.
  interface acc_pcopyin
    procedure acc_copyin
  end interface

  interface acc_present_or_copyin
    procedure acc_copyin
  end interface

  interface acc_pcreate
    procedure acc_create
  end interface

  interface acc_present_or_create
    procedure acc_create
  end interface

  interface acc_update_host
    procedure acc_update_self
  end interface

  interface acc_update_host_async
    procedure acc_update_self_async
  end interface

  interface acc_updatein
    procedure acc_update_device
  end interface

  interface acc_updateout
    procedure acc_update_self
  end interface

  interface acc_memcpy_to_device_async
    procedure acc_memcpy_to_device
  end interface

  interface acc_memcpy_from_device_async
    procedure acc_memcpy_from_device
  end interface

  interface acc_memcpy_device_async
    procedure acc_memcpy_device
  end interface

  interface acc_memcpy_d2d_async
    procedure acc_memcpy_d2d
  end interface

contains

  pure logical function acc_on_device(dev_type)
    integer(c_int), intent(in) :: dev_type
    acc_on_device = on_device(dev_type) /= 0
  end function

  logical function acc_async_test(wait_arg)
    integer(c_int), intent(in) :: wait_arg
    acc_async_test = async_test(wait_arg) /= 0
  end function

  logical function acc_async_test_device(wait_arg, dev_num)
    integer(c_int), intent(in) :: wait_arg, dev_num
    acc_async_test_device = async_test_device(wait_arg, dev_num) /= 0
  end function

  logical function acc_async_test_all()
    acc_async_test_all = async_test_all() /= 0
  end function

  logical function acc_async_test_all_device(dev_num)
    integer(c_int), intent(in) :: dev_num
    acc_async_test_all_device = async_test_all_device(dev_num) /= 0
  end function

  ! These two give a Fortran index, or -1 if every queue is acc_async_sync.
  integer function acc_wait_any(count, wait_arg) result(found)
    integer(c_int), intent(in) :: count, wait_arg(*)
    found = wait_any(count, wait_arg)
    if (found >= 0) found = found + 1
  end function

  integer function acc_wait_any_device(count, wait_arg, dev_num) result(found)
    integer(c_int), intent(in) :: count, wait_arg(*), dev_num
    found = wait_any_device(count, wait_arg, dev_num)
    if (found >= 0) found = found + 1
  end function
end module
