! A mesh of patches of different sizes. Each patch owns its cells, and each cell its tracers.
module mesh_types
  implicit none
  integer, parameter :: wp = selected_real_kind(12)

  type :: cell
    real(wp) :: mass = 1
    real(wp) :: velocity(2) = 0
    logical :: wet = .true.
  end type

  type :: patch
    integer :: count
    type(cell), allocatable :: cells(:)
    real(wp), allocatable :: tracer(:,:)
  end type

  type :: mesh
    real(wp) :: drag
    type(patch), allocatable :: patches(:)
    real(wp), pointer :: energy(:) => null()
  end type

contains

  pure real(wp) function kinetic_energy(c, floor)
    !$acc routine seq
    type(cell), intent(in) :: c
    real(wp), intent(in), optional :: floor
    kinetic_energy = c%mass * sum(c%velocity**2) / 2
    if (present(floor)) kinetic_energy = max(kinetic_energy, floor)
  end function
end module
