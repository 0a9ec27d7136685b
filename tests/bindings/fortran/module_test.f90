program module_test
  use, intrinsic :: iso_fortran_env, only: int8, real32, real64
  use cweno
  implicit none
  call test_sections()
  call test_edges_and_bounds()
  call test_characteristic()
  call test_walls_and_pencils()
  call test_columns_and_boxes()
  call test_pure_pencils()
  call test_layers()
  call test_errors()

contains

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print *, 'failed: ', what
    error stop 1
  end subroutine

  ! The averages of x^2 along the middle axis of a section.
  subroutine test_sections()
    type(cweno_plan) :: plan
    type(cweno_pool) :: pool
    real(real64) :: u(4, -2:13, 3), upper(4, 10, 3), c(2, 10, 3, 7), v(2, 10, 3, 2)
    integer :: j
    do j = -2, 13
      u(:, j, :) = j**2 + 1 / 12.0_real64
    end do
    upper = -1
    call cweno_create(plan, 'cwz753', at=[0.0_real64, 0.25_real64])
    call cweno_create(pool, 2)
    call cweno_reconstruct(plan, u(1:3:2, :, :), upper=upper(4:2:-2, :, :), axis=2, &
                           coefficients=c, values=v, pool=pool)
    do j = 1, 10
      call check(all(abs(upper(2:4:2, j, :) - (j + 0.5_real64)**2) < 1e-12), 'faces')
      call check(all(abs(c(:, j, :, 2) - j) < 1e-12), 'slope')
      call check(all(abs(v(:, j, :, 2) - (j + 0.25_real64)**2) < 1e-12), 'values')
    end do
    call check(all(upper(1:3:2, :, :) == -1), 'the rest is untouched')
    call cweno_fill_ghosts(u, 2, cweno_ghosts(plan), 'periodic')
    call check(all(u(:, -2:0, :) == u(:, 8:10, :)), 'ghosts')
    call cweno_destroy(pool)
    call cweno_destroy(plan)
  end subroutine

  subroutine test_edges_and_bounds()
    type(cweno_plan) :: plan
    real(real64), parameter :: x(8) = [0, 1, 3, 4, 8, 9, 11, 15]
    real(real32) :: u(7), lower(7), upper(7)
    integer(int8) :: limited(7)
    integer :: count
    u = real((x(2:)**3 - x(:7)**3) / (3 * (x(2:) - x(:7))))
    call cweno_create(plan, 'cwz753', single=.true., boundary='one-sided', edges=x, ceiling=200d0)
    call cweno_reconstruct(plan, u, lower, upper, limited=limited, count=count)
    call check(all(abs(upper(:6) - x(2:7)**2) < 1e-2), 'stretched faces')
    call check(count == 1 .and. limited(7) == 1 .and. upper(7) <= 200, 'ceiling')
    call cweno_destroy(plan)
  end subroutine

  ! Wave 1 is field 1 and wave 2 the sum of both, whichever way the arrays are laid out.
  subroutine test_characteristic()
    type(cweno_plan) :: plan
    real(real64) :: q(20, 2), left(20, 2, 2), right(20, 2, 2), found(20, 2), waves(20, 2)
    real(real64) :: turned(2, 20), gas(3, 20), gas_faces(3, 20)
    integer :: i
    q = reshape([(sin(real(i * i, real64)), i=1, 40)], shape(q))
    left = spread(reshape([1, 1, 0, 1], [2, 2]), 1, 20)
    right = spread(reshape([1, -1, 0, 1], [2, 2]), 1, 20)
    call cweno_create(plan, 'cwz753', boundary='periodic')
    call cweno_reconstruct(plan, reshape([q(:, 1), q(:, 1) + q(:, 2)], shape(q)), upper=waves)
    call cweno_characteristic(plan, q, upper=found, axis=1, left=left, right=right)
    call check(all(abs(found(:, 2) - (waves(:, 2) - waves(:, 1))) < 1e-12), 'eigenvectors')
    call cweno_characteristic(plan, transpose(q), upper=turned, axis=2, fields_first=.true., &
                              left=spread(left(1, :, :), 3, 20), right=spread(right(1, :, :), 3, 20))
    call check(all(transpose(turned) == found), 'fields first')
    gas = spread([1d0, 0.5d0, 3d0], 2, 20)
    call cweno_characteristic(plan, gas, gas_faces, axis=2, gamma=1.4d0, fields_first=.true.)
    call check(all(gas_faces == gas), 'a gas at one state')
    call cweno_destroy(plan)
  end subroutine

  subroutine test_walls_and_pencils()
    use, intrinsic :: iso_c_binding, only: c_loc
    type(cweno_plan) :: plan
    type(cweno_pencil) :: pencil
    real(real64), target :: q(12, -2:13, 2), lower(12, 10, 2), row(12, 2), other(12, 2), walled(12, 10, 2)
    integer :: i, limited
    q = reshape([(sin(real(i * i, real64)), i=1, size(q))], shape(q))
    call cweno_fill_ghosts(q, 2, 3, 'mirror', upper_rule='extend', odd=[2])
    call check(all(q(:, 0, 2) == -q(:, 1, 2) .and. q(:, 13, 1) == q(:, 10, 1)), 'walls')
    call cweno_create(plan, 'lean7', floors=[-1d0, -0.9d0], monotone=.true., boundary='mirror', &
                      upper_boundary='extend', odd=[2])
    call cweno_reconstruct(plan, q(:, 1:10, :), walled, axis=2)
    call cweno_create(plan, 'lean7', floors=[-1d0, -0.9d0], monotone=.true.)
    call cweno_reconstruct(plan, q, lower, axis=2)
    call check(all(lower == walled), 'a rule for each end')
    call cweno_create(pencil, plan, 12, fields=2, stencil_stride=12, field_stride=12 * 16)
    call cweno_pencil_faces(pencil, q(1, 4, 1), row, other, limited=limited)
    call check(all(row == lower(:, 4, :)) .and. limited > 0, 'a pencil')
    call cweno_pencil_fields(pencil, [c_loc(q(1, 5, 1)), c_loc(q(1, 5, 2))], &
      [c_loc(row(1, 1)), c_loc(row(1, 2))], [c_loc(other(1, 1)), c_loc(other(1, 2))], count=9)
    call check(all(row(:9, :) == lower(:9, 5, :)) .and. all(row(10:, :) == lower(10:, 4, :)), 'fields')
    call cweno_pencil_run(pencil, c_loc(q(1, 6, 1)), lower=c_loc(row))
    call check(all(row == lower(:, 6, :)), 'any outputs')
    call cweno_destroy(pencil)
    call cweno_destroy(plan)
  end subroutine

  ! Rows of an assumed-shape array that is a section of another, from elements and from sections.
  subroutine sweep_rows(plan, q, lower, fluxes)
    type(cweno_plan), intent(in) :: plan
    real(real64), intent(in) :: q(:, :)
    real(real64), intent(inout) :: lower(:, :), fluxes(:, :)
    type(cweno_pencil) :: across, along
    real(real64) :: other(size(lower, 1))
    integer :: j
    call cweno_create(across, plan, size(lower, 1), stencil_stride=cweno_stride(q, 2))
    do concurrent(j=1:size(lower, 2))
      call cweno_pencil_faces(across, q(1, j + 3), lower(1, j))
    end do
    call cweno_pencil_faces(across, q(1:, 4:), other)
    call check(all(other == lower(:, 1)), 'a section')
    call cweno_create(along, plan, size(q, 2) - 8, stencil_stride=cweno_stride(q, 2), &
                      face_stride=cweno_stride(fluxes, 2), fluxes=.true.)
    do concurrent(j=1:size(q, 1))
      call cweno_pencil_fluxes(along, q(j, 5), fluxes(j, 1), flux=q(j, 5), speed=q(j, 5))
    end do
    call cweno_destroy(across)
    call cweno_destroy(along)
  end subroutine

  subroutine test_pure_pencils()
    type(cweno_plan) :: plan
    real(real64) :: q(15, 20), lower(12, 14), expected(12, 14), fluxes(12, 13), whole(12, 13)
    integer :: i
    q = reshape([(sin(real(i * i, real64)), i=1, size(q))], shape(q))
    call cweno_create(plan, 'lean7')
    call sweep_rows(plan, q(2:13, :), lower, fluxes)
    call cweno_reconstruct(plan, q(2:13, :), expected, axis=2)
    call check(all(lower == expected), 'pure pencils')
    call cweno_fluxes(plan, q(2:13, :), whole, q(2:13, :), q(2:13, :), axis=2)
    call check(all(fluxes == whole), 'pure fluxes')
    call cweno_destroy(plan)
  end subroutine

  subroutine test_layers()
    type(cweno_plan) :: plan
    real(real64), parameter :: seconds(5) = 1.7d9 + 60 * [0, 1, 2, 3, 4]
    real(real64) :: edges(5)
    real(real32) :: means(2), thickness(2)
    edges = seconds
    call cweno_create(plan, 'cwz753', single=storage_size(means) == 32)
    call cweno_remap(plan, real([1, 2, 3, 4], real32), means, edges, edges(1:5:2))
    call check(all(abs(means - [1.5, 3.5]) < 1e-6), 'a grid keeps its precision')
    call cweno_remap(plan, real([1, 2, 3, 4], real32), means, edges, [0d0, 2d0, 4d0], &
                     coordinate=[3.5d0, 2.5d0, 1.5d0, 0.5d0], covered=thickness)
    call check(all(abs(means - [3.5, 1.5]) < 1e-6 .and. abs(thickness - 120) < 1e-4), 'a transform')
    call cweno_destroy(plan)
  end subroutine

  subroutine test_columns_and_boxes()
    type(cweno_plan) :: plan
    real(real64) :: u(2, 8), edges(1, 9), result(2, 2), fine(4, 24), below(2, 8)
    integer(int8) :: wet(2, 8)
    integer :: k
    edges(1, :) = [(k, k=0, 8)]
    u = spread(edges(1, :8) + 0.5d0, 1, 2)
    wet = 1
    wet(2, 7:) = 0
    call cweno_create(plan, 'lean7')
    call cweno_remap(plan, u, result, edges, reshape([0d0, 3d0, 8d0], [1, 3]), mask=wet, axis=2)
    call check(all(abs(result - reshape([1.5d0, 1.5d0, 5.5d0, 4.5d0], [2, 2])) < 1e-12), 'a remap')
    call cweno_create(plan, 'lean5', boundary='extend', dimensions=2, axis_parts=[2, 3])
    call cweno_reconstruct(plan, u, remapped=fine)
    call check(all(abs(fine(:, 12) - 23 / 6d0) < 1e-12), 'refinement in 2D')
    call cweno_create(plan, 'lean7', boundary='extend', input='nodes', spacing=0.5d0)
    call cweno_reconstruct(plan, u, below=below, axis=2)
    call check(all(below == 2), 'derivatives')
    call cweno_destroy(plan)
  end subroutine

  subroutine test_errors()
    type(cweno_plan) :: plan
    real(real64) :: u(10), lower(10)
    integer :: stat
    u = 0
    call cweno_create(plan, 'nope', stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), '"nope"') > 0, 'unknown scheme')
    call cweno_create(plan, 'weno5-z  ')
    call cweno_reconstruct(plan, u, lower, stat=stat)
    call check(stat /= 0 .and. index(cweno_last_error(), 'must have (6)') > 0, 'extents')
    call cweno_destroy(plan)
  end subroutine
end program
