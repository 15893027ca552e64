! Derived types: their layout, and components of every kind read through the host's descriptors.
program types
  use iso_c_binding, only: c_ptr
  implicit none
  type :: point
    integer(1) :: tag = 7
    real(8) :: at(0:1) = 0.5d0
    complex :: phase = (0, 1)
    character(3) :: label = 'abc'
    logical(2) :: new = .true.
  end type
  type, extends(point) :: particle
    real :: mass = 2
  end type
  type :: bag
    integer(2) :: before
    real, allocatable :: grid(:, :)
    integer, pointer :: every_other(:)
    real(8), allocatable :: single
    type(point), allocatable :: points(:)
    integer, allocatable :: never(:)
    type(bag), pointer :: next => null()
    character(:), allocatable :: name
    class(point), allocatable :: any_point, any_points(:)
    type(c_ptr) :: handle
    integer :: after
  end type

  integer, parameter :: n = 3
  type(bag) :: bags(n)
  type(particle) :: swarm(n), model
  integer, target :: pool(6, n)
  real(8) :: found(5, n)
  integer :: i, j

  pool = reshape([(i, i = 1, size(pool))], shape(pool))
  model%mass = 4
  !$acc enter data copyin(pool)
  do i = 1, n
    bags(i)%before = int(i, 2)
    bags(i)%after = 10 * i
    allocate(bags(i)%grid(-1:i, 2:3), source=real(i))
    allocate(bags(i)%single, source=0.25d0 * i)
    allocate(bags(i)%points(i))
    bags(i)%every_other => pool(::2, i)
  end do
  !$acc enter data copyin(bags)
  do i = 1, n
    !$acc enter data copyin(bags(i)%grid, bags(i)%single, bags(i)%points) attach(bags(i)%every_other)
  end do

  !$acc parallel loop present(bags, pool) firstprivate(model)
  do i = 1, n
    do j = lbound(bags(i)%grid, 1), ubound(bags(i)%grid, 1)
      bags(i)%grid(j, 3) = j + bags(i)%grid(j, 2)
    end do
    bags(i)%points%tag = int(i, 1)
    found(1, i) = bags(i)%before + bags(i)%after + bags(i)%single
    found(2, i) = sum(bags(i)%every_other) + size(bags(i)%grid)
    found(3, i) = sum(bags(i)%points(:)%at(1)) + aimag(bags(i)%points(i)%phase) + bags(i)%points(1)%tag
    found(4, i) = count([allocated(bags(i)%never), allocated(bags(i)%grid), associated(bags(i)%next)])
    block
      type(particle) :: fresh
      found(5, i) = fresh%mass + fresh%at(0) + fresh%tag
    end block
    swarm(i) = model
    swarm(i)%point = point(1_1, [1d0, 2d0] * i, label='z', new=i == 2)
  end do

  ! These paths do not change in the region, and two of them are the same.
  j = 2
  !$acc kernels
  bags(j)%grid(:, 2) = bags(2)%grid(2:-1:-1, 2) + bags(j)%grid(:, 3)
  if (allocated(bags(1)%never)) bags(j)%grid = 0
  !$acc end kernels

  do i = 1, n
    !$acc update host(bags(i)%grid)
    print '(10f7.2)', bags(i)%grid, found(:, i)
    print '(i3, 5f7.2, 1x, a, l2)', swarm(i)%tag, swarm(i)%at, swarm(i)%phase, swarm(i)%mass, swarm(i)%label, swarm(i)%new
  end do
end program
