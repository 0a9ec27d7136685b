! Generated from from_tables.fypp, options.hpp and arrays.h. Do not edit: run python3 docs/tables.py.

  !> `single` makes a plan for real32 arrays. The other arguments are the options of the manual.
  subroutine create_plan(plan, scheme, single, weights, dx, length_scale, value_scale, m, l, r, &
      epsilon, linear, isa, boundary, floor, ceiling, at, gauss, parts, edges, upper_boundary, &
      odd, floors, ceilings, monotone, bounded, courant, whole_cell, shared, gamma, normal, &
      primitive, characteristic, scalars, positive, everywhere, input, spacing, geometry, thin, &
      totals, dimensions, axis_boundaries, axis_odd, axis_parts, positions, face_gauss, peaks, &
      keep_sign, magnetic, stat)
    type(cweno_plan), intent(inout) :: plan
    character(*), intent(in) :: scheme
    logical, intent(in), optional :: single
    character(*), intent(in), optional :: weights, isa, boundary, upper_boundary, input, geometry, &
        axis_boundaries
    real(c_double), intent(in), optional :: dx, length_scale, value_scale, m, r, epsilon, floor, &
        ceiling, courant, gamma, positive, spacing, thin, peaks
    integer, intent(in), optional :: l, gauss, parts, normal, scalars, dimensions, face_gauss
    real(c_double), dimension(:), intent(in), optional :: linear, at, edges, floors, ceilings, &
        positions
    integer, dimension(:), intent(in), optional :: odd, axis_odd, axis_parts
    logical, intent(in), optional :: monotone, bounded, whole_cell, shared, primitive, &
        characteristic, everywhere, totals, keep_sign, magnetic
    integer, intent(out), optional :: stat
    type(option_list) :: options
    call destroy_plan(plan)
    plan%type = merge(type_float, type_double, is_set(single))
    options%status = c_options_create(options%handle)
    if (present(weights)) call set_text(options, 'weights', weights)
    if (present(dx)) call set_number(options, 'dx', dx)
    if (present(length_scale)) call set_number(options, 'length_scale', length_scale)
    if (present(value_scale)) call set_number(options, 'value_scale', value_scale)
    if (present(m)) call set_number(options, 'm', m)
    if (present(l)) call set_whole(options, 'l', l)
    if (present(r)) call set_number(options, 'r', r)
    if (present(epsilon)) call set_number(options, 'epsilon', epsilon)
    if (present(linear)) call set_numbers(options, 'linear', linear)
    if (present(isa)) call set_text(options, 'isa', isa)
    if (present(boundary)) call set_text(options, 'boundary', boundary)
    if (present(floor)) call set_number(options, 'floor', floor)
    if (present(ceiling)) call set_number(options, 'ceiling', ceiling)
    if (present(at)) call set_numbers(options, 'at', at)
    if (present(gauss)) call set_whole(options, 'gauss', gauss)
    if (present(parts)) call set_whole(options, 'parts', parts)
    if (present(edges)) call set_numbers(options, 'edges', edges)
    if (present(upper_boundary)) call set_text(options, 'upper_boundary', upper_boundary)
    if (present(odd)) call set_indices(options, 'odd', odd)
    if (present(floors)) call set_numbers(options, 'floors', floors)
    if (present(ceilings)) call set_numbers(options, 'ceilings', ceilings)
    if (present(monotone)) call set_flag(options, 'monotone', monotone)
    if (present(bounded)) call set_flag(options, 'bounded', bounded)
    if (present(courant)) call set_number(options, 'courant', courant)
    if (present(whole_cell)) call set_flag(options, 'whole_cell', whole_cell)
    if (present(shared)) call set_flag(options, 'shared', shared)
    if (present(gamma)) call set_number(options, 'gamma', gamma)
    if (present(normal)) call set_index(options, 'normal', normal)
    if (present(primitive)) call set_flag(options, 'primitive', primitive)
    if (present(characteristic)) call set_flag(options, 'characteristic', characteristic)
    if (present(scalars)) call set_whole(options, 'scalars', scalars)
    if (present(positive)) call set_number(options, 'positive', positive)
    if (present(everywhere)) call set_flag(options, 'everywhere', everywhere)
    if (present(input)) call set_text(options, 'input', input)
    if (present(spacing)) call set_number(options, 'spacing', spacing)
    if (present(geometry)) call set_text(options, 'geometry', geometry)
    if (present(thin)) call set_number(options, 'thin', thin)
    if (present(totals)) call set_flag(options, 'totals', totals)
    if (present(dimensions)) call set_whole(options, 'dimensions', dimensions)
    if (present(axis_boundaries)) call set_text(options, 'axis_boundaries', axis_boundaries)
    if (present(axis_odd)) call set_indices(options, 'axis_odd', axis_odd)
    if (present(axis_parts)) call set_wholes(options, 'axis_parts', axis_parts)
    if (present(positions)) call set_numbers(options, 'positions', positions)
    if (present(face_gauss)) call set_whole(options, 'face_gauss', face_gauss)
    if (present(peaks)) call set_number(options, 'peaks', peaks)
    if (present(keep_sign)) call set_flag(options, 'keep_sign', keep_sign)
    if (present(magnetic)) call set_flag(options, 'magnetic', magnetic)
    if (options%status == 0) &
      options%status = c_plan_create(plan%handle, trim(scheme)//c_null_char, plan%type, options%handle)
    call c_options_destroy(options%handle)
    call report(options%status, stat)
  end subroutine

  !> Runs a plan along dimension `axis`, on any of the manual's arrays. Those with rows, such as the
  !> coefficients, have one more dimension at the end. Grids may be of either kind, and are one line
  !> or have an extent of 1 in each dimension along which they are the same. With an option about
  !> fields, a guide, eigenvectors or `gamma`, the fields are the last dimension, as in
  !> values(i, sample, field) and left(i, wave, field); with `fields_first`, as in
  !> values(sample, field, i).
  subroutine cweno_reconstruct(plan, averages, lower, upper, axis, left, right, gamma, normal, &
      below, above, coefficients, values, theta, limited, shares, remapped, covered, fluxes, &
      guide, weights_from, flux, speed, mask, edges, widths, new_edges, new_widths, coordinate, &
      shift, fields_first, count, pool, stat)
    type(cweno_plan), intent(in) :: plan
    type(*), intent(in), target :: averages(..)
    type(*), dimension(..), intent(inout), target, optional :: lower, upper, below, above, &
        coefficients, values, theta, shares, remapped, covered, fluxes
    integer(c_int8_t), dimension(..), intent(inout), target, optional :: limited
    type(*), dimension(..), intent(in), target, optional :: guide, weights_from, flux, speed, &
        edges, widths, new_edges, new_widths, coordinate, shift, left, right
    integer(c_int8_t), dimension(..), intent(in), target, optional :: mask
    integer, intent(in), optional :: axis, normal
    real(c_double), intent(in), optional :: gamma
    logical, intent(in), optional :: fields_first
    integer, intent(out), optional :: count, stat
    type(cweno_pool), intent(in), optional :: pool
    type(array_list) :: list
    list = list_for(plan%handle, rank(averages), present(guide) .or. present(left) .or. present(gamma), &
                    fields_first)
    call add(list, 'averages', averages)
    call add(list, 'lower', lower)
    call add(list, 'upper', upper)
    call add(list, 'below', below)
    call add(list, 'above', above)
    call add(list, 'coefficients', coefficients)
    call add(list, 'values', values)
    call add(list, 'theta', theta)
    call add(list, 'limited', limited)
    call add(list, 'shares', shares)
    call add(list, 'remapped', remapped)
    call add(list, 'covered', covered)
    call add(list, 'fluxes', fluxes)
    call add(list, 'guide', guide)
    call add(list, 'weights_from', weights_from)
    call add(list, 'flux', flux)
    call add(list, 'speed', speed)
    call add(list, 'mask', mask)
    call add(list, 'edges', edges)
    call add(list, 'widths', widths)
    call add(list, 'new_edges', new_edges)
    call add(list, 'new_widths', new_widths)
    call add(list, 'coordinate', coordinate)
    call add(list, 'shift', shift)
    call add(list, 'left', left)
    call add(list, 'right', right)
    call run(plan%handle, threads_of(pool), axis, list, count, stat, gamma, normal)
  end subroutine

  !> The same as cweno_reconstruct, with remapped, edges and new_edges first.
  subroutine cweno_remap(plan, averages, remapped, edges, new_edges, axis, lower, upper, below, &
      above, coefficients, values, theta, limited, shares, covered, fluxes, guide, weights_from, &
      flux, speed, mask, widths, new_widths, coordinate, shift, left, right, gamma, normal, &
      fields_first, count, pool, stat)
    type(cweno_plan), intent(in) :: plan
    type(*), intent(in), target :: averages(..)
    type(*), dimension(..), intent(inout), target, optional :: lower, upper, below, above, &
        coefficients, values, theta, shares, remapped, covered, fluxes
    integer(c_int8_t), dimension(..), intent(inout), target, optional :: limited
    type(*), dimension(..), intent(in), target, optional :: guide, weights_from, flux, speed, &
        edges, widths, new_edges, new_widths, coordinate, shift, left, right
    integer(c_int8_t), dimension(..), intent(in), target, optional :: mask
    integer, intent(in), optional :: axis, normal
    real(c_double), intent(in), optional :: gamma
    logical, intent(in), optional :: fields_first
    integer, intent(out), optional :: count, stat
    type(cweno_pool), intent(in), optional :: pool
    call cweno_reconstruct(plan, averages, lower, upper, axis, left, right, gamma, normal, below, &
        above, coefficients, values, theta, limited, shares, remapped, covered, fluxes, guide, &
        weights_from, flux, speed, mask, edges, widths, new_edges, new_widths, coordinate, shift, &
        fields_first, count, pool, stat)
  end subroutine

  !> The same as cweno_reconstruct, with fluxes, flux and speed first.
  subroutine cweno_fluxes(plan, averages, fluxes, flux, speed, axis, lower, upper, below, above, &
      coefficients, values, theta, limited, shares, remapped, covered, guide, weights_from, mask, &
      edges, widths, new_edges, new_widths, coordinate, shift, left, right, gamma, normal, &
      fields_first, count, pool, stat)
    type(cweno_plan), intent(in) :: plan
    type(*), intent(in), target :: averages(..)
    type(*), dimension(..), intent(inout), target, optional :: lower, upper, below, above, &
        coefficients, values, theta, shares, remapped, covered, fluxes
    integer(c_int8_t), dimension(..), intent(inout), target, optional :: limited
    type(*), dimension(..), intent(in), target, optional :: guide, weights_from, flux, speed, &
        edges, widths, new_edges, new_widths, coordinate, shift, left, right
    integer(c_int8_t), dimension(..), intent(in), target, optional :: mask
    integer, intent(in), optional :: axis, normal
    real(c_double), intent(in), optional :: gamma
    logical, intent(in), optional :: fields_first
    integer, intent(out), optional :: count, stat
    type(cweno_pool), intent(in), optional :: pool
    call cweno_reconstruct(plan, averages, lower, upper, axis, left, right, gamma, normal, below, &
        above, coefficients, values, theta, limited, shares, remapped, covered, fluxes, guide, &
        weights_from, flux, speed, mask, edges, widths, new_edges, new_widths, coordinate, shift, &
        fields_first, count, pool, stat)
  end subroutine

  !> Any outputs of a row, each as the c_loc of its first element. `marks` is the output `limited`.
  pure subroutine cweno_pencil_run(pencil, averages, lower, upper, coefficients, values, theta, &
      marks, shares, guide, left, right, weights_from, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), intent(in), optional :: averages, lower, upper, coefficients, values, theta, &
        marks, shares, guide, left, right, weights_from
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    type(c_ptr) :: arrays(12)
    arrays = c_null_ptr
    if (present(averages)) arrays(1) = averages
    if (present(lower)) arrays(2) = lower
    if (present(upper)) arrays(3) = upper
    if (present(coefficients)) arrays(4) = coefficients
    if (present(values)) arrays(5) = values
    if (present(theta)) arrays(6) = theta
    if (present(marks)) arrays(7) = marks
    if (present(shares)) arrays(8) = shares
    if (present(guide)) arrays(9) = guide
    if (present(left)) arrays(10) = left
    if (present(right)) arrays(11) = right
    if (present(weights_from)) arrays(12) = weights_from
    call run_pencil(pencil, arrays, count, position, limited)
  end subroutine
