! What translated Fortran calls: the present table, queues, explicit device memory, and the
! arguments of launchers. acc2cuda.h describes the calls of the same names.
!
! Data of any type and rank crosses to bindings.cpp as a C descriptor, so a section keeps its
! strides and is never copied. What is absent, unallocated or disassociated is passed over. A
! `queue` is an integer of any kind; without one, a call is synchronous.

! What the interface of a launcher needs.
module acc2cuda_types
  use, intrinsic :: iso_c_binding
  implicit none

  ! As in array.h.
  type, bind(C) :: acc2cuda_array
    type(c_ptr) :: data
    integer(c_size_t) :: element_size
    integer(c_intptr_t) :: lower(7), extent(7), stride(7)
  end type

  ! Device memory that mirrors a variable or a section.
  type, bind(C) :: acc2cuda_buffer
    type(c_ptr) :: device, host, name
    integer(c_size_t) :: bytes
  end type

  type, bind(C) :: acc2cuda_bits
    integer(c_int64_t) :: words(2)
  end type
end module

module acc2cuda
  use acc2cuda_types
  use, intrinsic :: iso_c_binding, only: acc2cuda_c_f_pointer => c_f_pointer
  implicit none
  private

  public :: acc2cuda_begin, acc2cuda_map, acc2cuda_end, acc2cuda_enter, acc2cuda_exit
  public :: acc2cuda_update, acc2cuda_declare, acc2cuda_wait, acc2cuda_synchronize
  public :: acc2cuda_buffer, acc2cuda_malloc, acc2cuda_memset, acc2cuda_free
  public :: acc2cuda_memcpy_to_device, acc2cuda_memcpy_to_host
  public :: acc2cuda_device, acc2cuda_host, acc2cuda_in, acc2cuda_stream
  public :: acc2cuda_device_address, acc2cuda_host_address, acc2cuda_address_in
  public :: acc2cuda_int, acc2cuda_long, acc2cuda_value, acc2cuda_size
  public :: acc2cuda_use_device, acc2cuda_c_f_pointer, acc2cuda_bytes, acc2cuda_objects
  public :: acc2cuda_fortran_compiler

  integer(c_int), parameter, public :: acc2cuda_default_queue = -1

  ! One action, plus any of the modifiers after it.
  integer(c_int), parameter, public :: &
    acc2cuda_create = 0, acc2cuda_delete = 0, acc2cuda_copyin = 1, acc2cuda_to_device = 1, &
    acc2cuda_copyout = 2, acc2cuda_to_host = 2, acc2cuda_copy = 3, acc2cuda_present = 4, &
    acc2cuda_no_create = 5, acc2cuda_attach = 6, acc2cuda_detach = 6
  integer(c_int), parameter, public :: &
    acc2cuda_zero = 8, acc2cuda_finalize = 16, acc2cuda_if_present = 32, acc2cuda_implicit = 64, &
    acc2cuda_deep = 128

  ! `whole` is the array of which `x` is a section. `parent` is the object of which that is an
  ! allocatable or pointer component: the component is attached if the parent is on the device.
  interface
    subroutine acc2cuda_begin(site, queue) bind(C, name='acc2cuda_f_begin')
      import
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_map(flags, x, name, whole, parent) bind(C, name='acc2cuda_f_map')
      import
      integer(c_int), value :: flags
      type(*), optional, target :: x(..), whole(..), parent(..)
      character(*, c_char), intent(in) :: name
    end subroutine

    subroutine acc2cuda_end() bind(C)
    end subroutine

    subroutine acc2cuda_enter(flags, x, name, site, queue, whole, parent) &
        bind(C, name='acc2cuda_f_enter')
      import
      integer(c_int), value :: flags
      type(*), optional, target :: x(..), whole(..), parent(..)
      character(*, c_char), intent(in) :: name, site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_exit(flags, x, name, site, queue, whole, parent) &
        bind(C, name='acc2cuda_f_exit')
      import
      integer(c_int), value :: flags
      type(*), optional, target :: x(..), whole(..), parent(..)
      character(*, c_char), intent(in) :: name, site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_update(flags, x, name, site, queue) bind(C, name='acc2cuda_f_update')
      import
      integer(c_int), value :: flags
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: name, site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_declare(flags, x, name, site) bind(C, name='acc2cuda_f_declare')
      import
      integer(c_int), value :: flags
      type(*), target :: x(..)
      character(*, c_char), intent(in) :: name, site
    end subroutine

    ! `queue`, or else the host, waits for the queue `on`, or else for all, of `device`.
    subroutine acc2cuda_wait(site, on, queue, device) bind(C, name='acc2cuda_f_wait')
      import
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: on(..), queue(..), device(..)
    end subroutine

    subroutine acc2cuda_synchronize(site) bind(C, name='acc2cuda_f_synchronize')
      import
      character(*, c_char), intent(in) :: site
    end subroutine

    ! The device address of contiguous `x`, for host_data. Where `condition` is false, or with
    ! `if_present` where `x` is absent, it is the host's.
    type(c_ptr) function acc2cuda_use_device(x, name, site, condition, if_present, buffer) &
        bind(C, name='acc2cuda_f_use_device')
      import
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: name, site
      type(*), intent(in), optional :: condition(..), if_present(..)
      type(acc2cuda_buffer), intent(in), optional :: buffer
    end function
  end interface

  ! cudaMalloc, cudaMemcpy, cudaMemset and cudaFree, or those of HIP, checked, and sized by `x`.
  interface
    subroutine acc2cuda_malloc(buffer, x, name, site, queue) bind(C, name='acc2cuda_f_malloc')
      import
      type(acc2cuda_buffer), intent(out) :: buffer
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: name, site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_memcpy_to_device(buffer, x, site, queue) &
        bind(C, name='acc2cuda_f_memcpy_to_device')
      import
      type(acc2cuda_buffer), intent(in) :: buffer
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_memcpy_to_host(x, buffer, site, queue) &
        bind(C, name='acc2cuda_f_memcpy_to_host')
      import
      type(*), optional, target :: x(..)
      type(acc2cuda_buffer), intent(in) :: buffer
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_memset(buffer, site, queue) bind(C, name='acc2cuda_f_memset')
      import
      type(acc2cuda_buffer), intent(in) :: buffer
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: queue(..)
    end subroutine

    subroutine acc2cuda_free(buffer, site, queue) bind(C, name='acc2cuda_f_free')
      import
      type(acc2cuda_buffer), intent(in) :: buffer
      character(*, c_char), intent(in) :: site
      type(*), intent(in), optional :: queue(..)
    end subroutine
  end interface

  ! Arguments of launchers: an array or a scalar as it is found in the present table, on the host,
  ! or in a buffer. Without `lower`, an array's bounds start at 1.
  interface
    type(acc2cuda_array) function acc2cuda_device(x, name, lower) bind(C, name='acc2cuda_f_device')
      import
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: name
      integer(c_int), intent(in), optional :: lower(*)
    end function

    type(acc2cuda_array) function acc2cuda_host(x, lower) bind(C, name='acc2cuda_f_host')
      import
      type(*), optional, target :: x(..)
      integer(c_int), intent(in), optional :: lower(*)
    end function

    type(acc2cuda_array) function acc2cuda_in(buffer, x, lower) bind(C, name='acc2cuda_f_in')
      import
      type(acc2cuda_buffer), intent(in) :: buffer
      type(*), optional, target :: x(..)
      integer(c_int), intent(in), optional :: lower(*)
    end function

    type(c_ptr) function acc2cuda_device_address(x, name) bind(C, name='acc2cuda_f_device_address')
      import
      type(*), optional, target :: x(..)
      character(*, c_char), intent(in) :: name
    end function

    type(c_ptr) function acc2cuda_host_address(x) bind(C, name='acc2cuda_f_host_address')
      import
      type(*), optional, target :: x(..)
    end function

    type(c_ptr) function acc2cuda_address_in(buffer, x) bind(C, name='acc2cuda_f_address_in')
      import
      type(acc2cuda_buffer), intent(in) :: buffer
      type(*), optional, target :: x(..)
    end function

    type(c_ptr) function acc2cuda_stream(queue) bind(C, name='acc2cuda_f_stream')
      import
      type(*), intent(in), optional :: queue(..)
    end function

    ! The value of an integer or a logical of any kind, or the bits of any number: 0 if absent.
    integer(c_int) function acc2cuda_int(x) bind(C, name='acc2cuda_f_int')
      import
      type(*), intent(in), optional :: x(..)
    end function

    integer(c_int64_t) function acc2cuda_long(x) bind(C, name='acc2cuda_f_long')
      import
      type(*), intent(in), optional :: x(..)
    end function

    type(acc2cuda_bits) function acc2cuda_value(x) bind(C, name='acc2cuda_f_value')
      import
      type(*), intent(in), optional :: x(..)
    end function

    ! In bytes.
    integer(c_int64_t) function acc2cuda_size(x) bind(C, name='acc2cuda_f_size')
      import
      type(*), intent(in), optional :: x(..)
    end function
  end interface

  interface
    subroutine fail_strided() bind(C, name='acc2cuda_f_fail_strided')
    end subroutine
  end interface

contains

  ! The storage of what cannot be passed as type(*): objects that are polymorphic or have bindings.
  ! gfortran 12 takes every polymorphic array for contiguous, so the caller says whether `x` is, or
  ! gives its `last` element.
  function acc2cuda_bytes(x, contiguous, last) result(bytes)
    class(*), optional, target :: x(..), last(..)
    logical, intent(in), optional :: contiguous
    integer(c_int8_t), pointer :: bytes(:)
    integer(c_int8_t), target, save :: nothing(0)
    integer(c_size_t) :: each

    bytes => nothing
    if (.not. present(x)) return
    if (present(contiguous)) then
      if (.not. contiguous) call fail_strided()
    end if
    each = storage_size(x, c_size_t) / 8
    call c_f_pointer(acc2cuda_host_address(x), bytes, [each * size(x)])
    if (.not. present(last) .or. size(bytes) == 0) return
    if (.not. c_associated(acc2cuda_host_address(last), c_loc(bytes(each * (size(x) - 1) + 1)))) &
      call fail_strided()
  end function

  ! Gives `storage`, an array made from acc2cuda_bytes(x), the shape of `x`.
  type(acc2cuda_array) function acc2cuda_objects(storage, x, lower) result(array)
    type(acc2cuda_array), intent(in) :: storage
    class(*), optional, target :: x(..)
    integer(c_int), intent(in), optional :: lower(*)
    integer :: d

    array = acc2cuda_host()
    if (.not. present(x)) return
    array%data = storage%data
    array%element_size = storage_size(x, c_size_t) / 8
    do d = 1, rank(x)
      if (present(lower)) array%lower(d) = lower(d)
      array%extent(d) = size(x, d)
      array%stride(d) = array%element_size * product(array%extent(:d - 1))
    end do
  end function

  ! Whose array descriptors the program has: 1 for gfortran's, 2 for flang's, 0 for any other.
  integer(c_int) function acc2cuda_fortran_compiler() bind(C)
    use, intrinsic :: iso_fortran_env, only: compiler_version

    acc2cuda_fortran_compiler = 0
    if (index(compiler_version(), 'GCC') > 0) acc2cuda_fortran_compiler = 1
    if (index(compiler_version(), 'flang') > 0) acc2cuda_fortran_compiler = 2
  end function
end module
