! Deep copies of nested derived types, and kernels that follow their components.
program drift
  use mesh_types
  implicit none
  type(mesh) :: m
  real(wp) :: total
  integer :: p, i

  m%drag = 0.125_wp
  allocate(m%patches(5), m%energy(5))
  do p = 1, size(m%patches)
    associate (this => m%patches(p))
      this%count = 20 * p
      allocate(this%cells(this%count), this%tracer(0:1, this%count))
      this%tracer = p
      do i = 1, this%count
        this%cells(i) = cell(1 + 0.01_wp * i, [real(wp) :: p, -i], mod(i, 3) /= 0)
      end do
    end associate
  end do

  !$acc enter data copyin(m)
  !$acc enter data copyin(m%patches) create(m%energy)
  do p = 1, size(m%patches)
    !$acc enter data copyin(m%patches(p)%cells, m%patches(p)%tracer)
  end do

  ! The patch varies inside the region: the kernel reads each patch's descriptors.
  !$acc parallel loop gang private(total) present(m)
  do p = 1, size(m%patches)
    total = 0
    !$acc loop vector reduction(+:total)
    do i = 1, m%patches(p)%count
      associate (c => m%patches(p)%cells(i))
        if (c%wet) c%velocity = (1 - m%drag) * c%velocity
        total = total + kinetic_energy(c, floor=2.0_wp)
      end associate
    end do
    m%energy(p) = total
  end do

  ! The patch is the same throughout the region: the kernel takes its arrays as plain arrays.
  do p = 1, size(m%patches)
    !$acc parallel loop default(present)
    do i = 1, size(m%patches(p)%cells)
      m%patches(p)%tracer(1, i) = m%patches(p)%tracer(0, i) * kinetic_energy(m%patches(p)%cells(i))
    end do
    !$acc exit data copyout(m%patches(p)%tracer) delete(m%patches(p)%cells)
  end do

  !$acc exit data copyout(m%energy) delete(m%patches)
  !$acc exit data delete(m)

  do p = 1, size(m%patches)
    print '(a, i2, 2f16.4)', 'patch', p, m%energy(p), sum(m%patches(p)%tracer)
  end do
end program
