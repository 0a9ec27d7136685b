! Compares each way to pass an array to a whole call with the reference.
program arrays_test
  use, intrinsic :: iso_fortran_env, only: int8, real32, real64
  use cweno
  use reference
  implicit none
  integer, parameter :: n = 14, lines = 4
  real(real64), parameter :: floors(3) = [1.1d0, -0.4d0, 3.6d0]
  real(real64) :: u(n, lines, 3), found(n, lines, 3), lower(n, lines, 3)
  type(cweno_plan) :: plan

  ! Each field has its own floor, so a call that takes another dimension for the fields is wrong.
  u = rough_gas(n, lines)
  call begin_call('lean7', u)
  call set_text('boundary', 'extend')
  call set_list('floors', floors)
  lower = expected('lower', n, lines, 3)
  call cweno_create(plan, 'lean7', boundary='extend', floors=floors)
  call test_sections()
  call test_components()
  call test_pointers_and_dummies()
  call test_orders_of_dimensions()

  call test_single_precision()
  call test_rows()
  call test_systems()
  call test_fluxes()
  call test_grids()
  call test_grids_in_components()
  call test_ghosts_of_a_component()
  call test_refusals()
  call cweno_destroy(plan)

contains

  subroutine test_sections()
    real(real64) :: wide(2 * n, lines + 2, 6), wide_faces(3 * n, lines, 4), turned(n, lines, 3)
    call cweno_reconstruct(plan, u, found)
    call compare(found, lower, 'whole arrays')
    wide = 0
    wide_faces = 0
    wide(2::2, 2:lines + 1, ::2) = u
    call cweno_reconstruct(plan, wide(2::2, 2:lines + 1, ::2), wide_faces(::3, :, 2:))
    call check(count(wide_faces /= 0) <= size(u), 'nothing beside a section is written')
    call compare(wide_faces(::3, :, 2:), lower, 'strided sections')
    turned = u(n:1:-1, lines:1:-1, 3:1:-1)
    call cweno_reconstruct(plan, turned(n:1:-1, lines:1:-1, 3:1:-1), found(n:1:-1, :, :))
    call compare(found(n:1:-1, :, :), lower, 'reversed sections')
    call cweno_reconstruct(plan, turned(n:1:-1, [4, 3, 2, 1], [3, 2, 1]), found)
    call compare(found, lower, 'vector subscripts')
    call cweno_reconstruct(plan, 2 * (u / 2), found)
    call compare(found, lower, 'an expression')
  end subroutine

  subroutine test_components()
    type(gas_state) :: q(n, lines, 3)
    class(gas_state), allocatable :: any_state(:, :, :)
    q = gas_state(0, 0, 0, 0)
    q%momentum = u
    call cweno_reconstruct(plan, q%momentum, q%rest)
    found = q%rest
    call compare(found, lower, 'components')
    call check(all(q%density == 0 .and. q%momentum == u .and. q%energy == 0), 'the other components stay')
    q(n:1:-1, :, :)%energy = u
    call cweno_reconstruct(plan, q(n:1:-1, :, :)%energy, found)
    call compare(found, lower, 'a reversed section of a component')
    associate (momentum => q%momentum)
      call cweno_reconstruct(plan, momentum, found)
    end associate
    call compare(found, lower, 'a name for a component')
    allocate (any_state, source=q)
    call cweno_reconstruct(plan, any_state%momentum, found)
    call compare(found, lower, 'a component of a polymorphic array')
  end subroutine

  subroutine test_pointers_and_dummies()
    type(gas_state), target :: q(n, lines, 3)
    real(real64), target :: flat(size(u)), wide(2 * n, lines, 3)
    real(real64), pointer :: to(:, :, :), nowhere(:, :, :)
    real(real64), allocatable :: allocated(:, :, :), unallocated(:, :, :)
    flat = reshape(u, [size(u)])
    to(-3:n - 4, 0:lines - 1, 1:3) => flat
    nowhere => null()
    call cweno_reconstruct(plan, to, found, upper=nowhere)
    call compare(found, lower, 'a pointer with its own bounds')
    q%energy = u
    to => q%energy
    call cweno_reconstruct(plan, to, found)
    call compare(found, lower, 'a pointer to a component')
    allocate (allocated(0:n - 1, lines, 3), source=u)
    call cweno_reconstruct(plan, allocated, found, upper=unallocated)
    call compare(found, lower, 'an allocatable')
    wide(2 * n:1:-2, :, :) = u
    call through_dummies(wide(2 * n:1:-2, :, :), found)
    call compare(found, lower, 'assumed-shape dummies')
    call through_dummies(q%energy, q%rest)
    found = q%rest
    call compare(found, lower, 'components through dummies')
  end subroutine

  subroutine through_dummies(averages, faces, absent)
    real(real64), intent(in) :: averages(0:, :, :)
    real(real64), intent(out) :: faces(:, :, :)
    real(real64), intent(out), optional :: absent(:, :, :)
    call cweno_reconstruct(plan, averages, faces, absent)
  end subroutine

  function fields_to_front(array) result(turned)
    real(real64), intent(in) :: array(:, :, :)
    real(real64) :: turned(size(array, 3), size(array, 1), size(array, 2))
    turned = reshape(array, shape(turned), order=[2, 3, 1])
  end function

  subroutine test_orders_of_dimensions()
    real(real64) :: across(lines, n, 3), first(3, n, lines), deep(n, 2, lines / 2, 3)
    call cweno_reconstruct(plan, reshape(u, shape(across), order=[2, 1, 3]), across, axis=2)
    call compare(across, reshape(lower, shape(across), order=[2, 1, 3]), 'axis 2')
    call cweno_reconstruct(plan, fields_to_front(u), first, axis=2, fields_first=.true.)
    call compare(first, fields_to_front(lower), 'fields first')
    call cweno_reconstruct(plan, reshape(u, shape(deep)), deep)
    found = reshape(deep, shape(found))
    call compare(found, lower, 'rank 4')
    call cweno_reconstruct(plan, u(:, 2, :), found(:, 2, :))
    call compare(found(:, 2:2, :), lower(:, 2:2, :), 'rank 2')
  end subroutine

  subroutine test_single_precision()
    type :: mixed
      real(real64) :: other
      real(real32) :: value, face
    end type
    type(mixed) :: q(n, lines, 3)
    call begin_call('cwz753', u, single=.true.)
    call set_text('boundary', 'periodic')
    call cweno_create(plan, 'cwz753', single=.true., boundary='periodic')
    q%value = real(u, real32)
    call cweno_reconstruct(plan, q%value, upper=q%face)
    found = q%face
    call compare(found, expected('upper', n, lines, 3), 'real32 components')
  end subroutine

  subroutine test_rows()
    real(real64) :: wanted(n, lines, 6), last(n, lines, 2, 3), first(2, 3, n, lines), plain(n, lines, 3, 2)
    integer :: k
    call begin_call('lean5', u)
    call set_text('boundary', 'mirror')
    call set_list('at', [-0.25d0, 0.125d0])
    wanted = expected('values', n, lines, 6)
    call cweno_create(plan, 'lean5', boundary='mirror', at=[-0.25d0, 0.125d0])
    call cweno_reconstruct(plan, u, values=plain)
    do k = 1, 2
      call compare(plain(:, :, :, k), wanted(:, :, 3 * k - 2:3 * k), 'samples without fields')
    end do
    call set_list('odd', [1d0])
    wanted = expected('values', n, lines, 6)
    call cweno_create(plan, 'lean5', boundary='mirror', at=[-0.25d0, 0.125d0], odd=[2])
    call cweno_reconstruct(plan, u, values=last)
    call cweno_reconstruct(plan, fields_to_front(u), values=first, axis=2, fields_first=.true.)
    do k = 1, 2
      call compare(last(:, :, k, :), wanted(:, :, 3 * k - 2:3 * k), 'samples with fields last')
      call compare(first(k, :, :, :), fields_to_front(wanted(:, :, 3 * k - 2:3 * k)), 'samples with fields first')
    end do
  end subroutine

  subroutine test_systems()
    real(real64) :: left(n, lines, 3, 3), right(n, lines, 3, 3), first(3, n, lines)
    call cweno_create(plan, 'cwz753', boundary='extend')
    call begin_call('cwz753', u)
    call set_text('boundary', 'extend')
    call set_number('gamma', 1.4d0)
    call cweno_characteristic(plan, u, found, gamma=1.4d0)
    call compare(found, expected('lower', n, lines, 3), 'a gas with fields last')
    call cweno_characteristic(plan, fields_to_front(u), first, axis=2, gamma=1.4d0, fields_first=.true.)
    call compare(first, fields_to_front(expected('lower', n, lines, 3)), 'a gas with fields first')

    call eigenvectors(left, right)
    call begin_call('cwz753', u)
    call set_text('boundary', 'extend')
    call give('left', reshape(left, shape(left), order=[1, 2, 4, 3]), shape(left))
    call give('right', reshape(right, shape(right), order=[1, 2, 4, 3]), shape(right))
    call cweno_characteristic(plan, u, found, left=left, right=right)
    call compare(found, expected('lower', n, lines, 3), 'eigenvectors with fields last')
    call cweno_characteristic(plan, fields_to_front(u), first, axis=2, fields_first=.true., &
                              left=reshape(left, [3, 3, n, lines], order=[3, 4, 1, 2]), &
                              right=reshape(right, [3, 3, n, lines], order=[3, 4, 1, 2]))
    call compare(first, fields_to_front(expected('lower', n, lines, 3)), 'eigenvectors with fields first')

    call begin_call('cwz753', u)
    call set_text('boundary', 'extend')
    call give('guide', u(:, :, 2:2), [n, lines, 1])
    call cweno_reconstruct(plan, u, found, guide=u(:, :, 2:2))
    call compare(found, expected('lower', n, lines, 3), 'a guide')
  end subroutine

  subroutine test_fluxes()
    type(gas_state) :: q(n, lines, 3)
    real(real64) :: fluxes(n + 1, lines, 3)
    call begin_call('lean5', u)
    call set_text('boundary', 'periodic')
    call give('flux', flux_of(u), shape(u))
    call give('speed', abs(u), shape(u))
    q%density = u
    q%momentum = flux_of(u)
    q%energy = abs(u)
    call cweno_create(plan, 'lean5', boundary='periodic')
    call cweno_fluxes(plan, q%density, fluxes(n + 1:1:-1, :, :), q%momentum, q%energy)
    call compare(fluxes(n + 1:1:-1, :, :), expected('fluxes', n + 1, lines, 3), 'fluxes of components')
  end subroutine

  subroutine test_grids()
    real(real64), parameter :: new_edges(4) = [0, 3, 10, 14]
    type(gas_state) :: layers(n, lines, 1)
    real(real64) :: widths(n, lines, 1), remapped(3, lines, 3), wanted(3, lines, 3), first(3, 3, lines)
    integer(int8) :: mask(2 * n, lines, 3)
    widths = u(:, :, 1:1)
    call begin_call('lean7', u)
    call give('widths', widths, [n, lines])
    call give('new_edges', new_edges, [4])
    wanted = expected('remapped', 3, lines, 3)
    call cweno_create(plan, 'lean7')
    call cweno_remap(plan, u, remapped, widths=widths, new_edges=reshape(new_edges, [4, 1, 1]))
    call compare(remapped, wanted, 'real64 grids')
    call cweno_remap(plan, u, remapped, widths=real(widths, real32), new_edges=new_edges)
    call compare(remapped, wanted, 'a real32 grid, and one line')
    layers(n:1:-1, :, :)%energy = widths
    call cweno_remap(plan, u, remapped, widths=layers(n:1:-1, :, :)%energy, new_edges=real(new_edges, real32))
    call compare(remapped, wanted, 'a grid in a reversed component')

    mask = 1
    mask(9, 2, :) = 0
    call give('mask', real(mask(::2, :, :), real64), shape(u))
    call cweno_remap(plan, u, remapped, widths=widths, new_edges=new_edges, mask=mask(::2, :, :))
    call compare(remapped, expected('remapped', 3, lines, 3), 'a strided mask')

    call begin_call('lean7', u)
    call give('widths', widths, [n, lines])
    call give('new_edges', new_edges, [4])
    call set_list('floors', floors)
    wanted = expected('remapped', 3, lines, 3)
    call cweno_create(plan, 'lean7', floors=floors)
    call cweno_remap(plan, u, remapped, widths=widths, new_edges=new_edges)
    call compare(remapped, wanted, 'grids with fields last')
    call cweno_remap(plan, u, remapped, widths=widths(:, :, 1), new_edges=new_edges)
    call compare(remapped, wanted, 'a grid without the dimension of the fields')
    call cweno_remap(plan, fields_to_front(u), first, widths=fields_to_front(widths), new_edges=new_edges, &
                     axis=2, fields_first=.true.)
    call compare(first, fields_to_front(wanted), 'grids with fields first')
  end subroutine

  ! gfortran 12 and 13 misread a component that is passed as class(*).
  subroutine test_grids_in_components()
    type :: layer
      real(real64) :: t, h
      real(real32) :: h32, density
    end type
    type(layer), target :: c(4)
    real(real64), pointer :: widths(:)
    real(real64) :: means(2)
    c%t = [10, 20, 30, 40]
    c%h = 1
    c%h32 = 1
    c%density = [3.5, 2.5, 1.5, 0.5]
    widths => c%h
    call cweno_create(plan, 'cwz753')
    call cweno_remap(plan, c%t, means, widths=c%h, new_edges=[0d0, 2d0, 4d0])
    call check(all(abs(means - [15, 35]) < 1d-12), 'widths in a component')
    call cweno_remap(plan, c%t, means, widths=c%h32, new_edges=[0d0, 1d0, 4d0])
    call check(all(abs(means - [10, 30]) < 1d-12), 'widths in a real32 component')
    call cweno_remap(plan, c%t, means, widths=widths, new_edges=[0d0, 3d0, 4d0])
    call check(all(abs(means - [20, 40]) < 1d-12), 'widths through a pointer to a component')
    call cweno_remap(plan, c%t, means, widths=c%h, new_edges=[0d0, 2d0, 4d0], coordinate=c%density)
    call check(all(abs(means - [35, 15]) < 1d-12), 'a coordinate in a component')
  end subroutine

  subroutine test_ghosts_of_a_component()
    type(gas_state) :: q(6)
    q = gas_state(0, 0, 0, 0)
    q(3:4)%energy = [1, 2]
    call cweno_fill_ghosts(q%energy, 1, 2, 'mirror')
    call check(all(q%energy == [2, 1, 1, 2, 2, 1] .and. q%density == 0), 'the ghosts of a component')
  end subroutine

  subroutine test_refusals()
    real(real64) :: deep(1, 1, 1, 1, 1, 9)
    integer :: stat
    deep = 0
    call cweno_create(plan, 'lean5', boundary='extend')
    call cweno_reconstruct(plan, int(u), found, stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), 'averages must be real32 or real64') > 0, 'integers')
    call cweno_reconstruct(plan, real(u, real32), found, stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), 'averages has type 1') > 0, 'the other kind')
    call cweno_reconstruct(plan, u, found, found(1, 1, 1), stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), 'upper must be an array') > 0, 'a scalar')
    call cweno_fill_ghosts(deep, 6, 1, 'extend', stat)
    call check(stat /= 0 .and. index(cweno_last_error(), '1 to 5 dimensions') > 0, 'rank 6')
    call refuse_assumed_size(u)
    call cweno_reconstruct(plan, u(:, :0, :), found(:, :0, :), stat=stat)
    call check(stat == 0, 'no lines')
  end subroutine

  subroutine refuse_assumed_size(averages)
    real(real64), intent(in) :: averages(n, lines, *)
    integer :: stat
    call cweno_reconstruct(plan, averages, found, stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), 'assumed size') > 0, 'an assumed size')
  end subroutine
end program
