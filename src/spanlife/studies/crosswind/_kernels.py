"""The vehicles' motion, by the semi-implicit Euler method. y points to leeward, z up, and roll leans to leeward.

Inputs are [sample, time] at even steps, and straight between them. Parameters are [sample].
"""

import math
from typing import NamedTuple

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper, kernel

GRAVITY_M_S2 = 9.81


class RailParameters(NamedTuple):
    mass_kg: Floats
    contact_half_spacing_m: Floats
    body_mass_kg: Floats
    roll_inertia_kg_m2: Floats
    centre_height_m: Floats
    centre_above_springs_m: Floats
    lateral_stiffness_n_m: Floats
    lateral_damping_kg_s: Floats
    vertical_stiffness_n_m: Floats
    vertical_damping_kg_s: Floats
    roll_stiffness_nm: Floats
    roll_damping_nm_s: Floats
    stop_gap_m: Floats
    stop_stiffness_n_m: Floats
    stop_damping_kg_s: Floats
    # Of the bogies. With no mass, their frames follow the track.
    frame_mass_kg: Floats
    frame_roll_inertia_kg_m2: Floats
    frame_height_m: Floats
    primary_stiffness_n_m: Floats
    primary_damping_kg_s: Floats
    primary_half_spacing_m: Floats


@helper
def _at(values: Floats, step: int, share: float) -> float:
    return values[step] + share * (values[step + 1] - values[step])


@kernel
def rail_unloading(
    p: RailParameters, loads: Floats, track: Floats, step_s: float, substeps: int, unloading: Floats
) -> None:
    """Fill `unloading` with 1 - Q/Q0 of the windward wheels. `loads` is [sample, 3, time]: side force, lift, and roll
    moment about the track's centre. `track` is the same for the wheelsets' lateral, vertical and roll motion. Both
    bogie frames bounce and roll as one, and follow the wheelsets sideways."""
    dt, per_step, per_substep = step_s / substeps, 1.0 / step_s, 1.0 / substeps
    for n in range(len(loads)):
        mass, inertia = p.body_mass_kg[n], p.roll_inertia_kg_m2[n]
        lever, height = p.centre_above_springs_m[n], p.centre_height_m[n]
        frame_mass, frame_inertia, pivot = p.frame_mass_kg[n], p.frame_roll_inertia_kg_m2[n], p.frame_height_m[n]
        is_sprung, arm, body_weight = frame_mass > 0.0, height - lever - pivot, GRAVITY_M_S2 * mass
        wheelsets = max(p.mass_kg[n] - mass - frame_mass, 0.0) if is_sprung else 0.0
        per_mass, per_inertia = 1.0 / mass, 1.0 / inertia
        per_frame_mass, per_frame_inertia = (1.0 / frame_mass, 1.0 / frame_inertia) if is_sprung else (0.0, 0.0)
        k, c, spread = p.primary_stiffness_n_m[n], p.primary_damping_kg_s[n], p.primary_half_spacing_m[n] ** 2
        base = track[min(n, len(track) - 1)]
        y = z = roll = vy = vz = vroll = frame_vz = frame_vroll = last_bz = 0.0
        frame_z, frame_roll = base[1, 0], base[2, 0]
        for step in range(loads.shape[2] - 1):
            by = (base[0, step + 1] - base[0, step]) * per_step
            bz = (base[1, step + 1] - base[1, step]) * per_step
            broll = (base[2, step + 1] - base[2, step]) * per_step
            for sub in range(substeps):
                share = sub * per_substep
                side, lift = _at(loads[n, 0], step, share), _at(loads[n, 1], step, share)
                moment = _at(loads[n, 2], step, share)
                base_y, base_z = _at(base[0], step, share), _at(base[1], step, share)
                base_roll = _at(base[2], step, share)
                if not is_sprung:
                    frame_z, frame_roll, frame_vz, frame_vroll = base_z, base_roll, bz, broll
                offset = y - lever * roll - base_y - pivot * base_roll  # of the body's foot from the frames' centre
                sway = offset - arm * frame_roll
                rate = vy - lever * vroll - by - pivot * broll - arm * frame_vroll
                lateral = p.lateral_stiffness_n_m[n] * sway + p.lateral_damping_kg_s[n] * rate
                lateral -= body_weight * frame_roll  # the springs tilt with the frames
                if abs(sway) > p.stop_gap_m[n]:
                    sign, past = math.copysign(1.0, sway), abs(sway) - p.stop_gap_m[n]
                    # The stop's damper grows in over a millimetre, so that the limit state stays continuous.
                    damper = p.stop_damping_kg_s[n] * sign * rate * min(1e3 * past, 1.0)
                    lateral += sign * max(0.0, p.stop_stiffness_n_m[n] * past + damper)
                vertical = p.vertical_stiffness_n_m[n] * (z - frame_z) + p.vertical_damping_kg_s[n] * (vz - frame_vz)
                rolling = p.roll_stiffness_nm[n] * (roll - frame_roll) + p.roll_damping_nm_s[n] * (vroll - frame_vroll)
                ay, az = (side - lateral) * per_mass, (lift - vertical) * per_mass
                aroll = (moment - side * height + lever * (lateral + body_weight * roll) - rolling) * per_inertia
                frame_az = (vertical - k * (frame_z - base_z) - c * (frame_vz - bz)) * per_frame_mass
                primary_roll = spread * (k * (frame_roll - base_roll) + c * (frame_vroll - broll))
                frame_aroll = (rolling + arm * lateral + body_weight * offset - primary_roll) * per_frame_inertia
                if sub == 0:
                    turning = mass * height * ay + inertia * aroll + frame_inertia * frame_aroll
                    tipping = (moment - turning + body_weight * (y - base_y)) / p.contact_half_spacing_m[n]
                    rising = mass * az + frame_mass * frame_az + (wheelsets * (bz - last_bz) * per_step if step else 0)
                    unloading[n, step] = (lift - rising + tipping) / (GRAVITY_M_S2 * p.mass_kg[n])
                vy, vz, vroll = vy + dt * ay, vz + dt * az, vroll + dt * aroll
                y, z, roll = y + dt * vy, z + dt * vz, roll + dt * vroll
                frame_vz, frame_vroll = frame_vz + dt * frame_az, frame_vroll + dt * frame_aroll
                frame_z, frame_roll = frame_z + dt * frame_vz, frame_roll + dt * frame_vroll
            last_bz = bz


class LorryParameters(NamedTuple):
    chassis_mass_kg: Floats
    body_mass_kg: Floats
    yaw_inertia_kg_m2: Floats
    roll_inertia_kg_m2: Floats
    pitch_inertia_kg_m2: Floats
    to_front_axle_m: Floats
    to_rear_axle_m: Floats
    track_width_m: Floats
    roll_axis_height_m: Floats
    centre_above_axis_m: Floats
    front_cornering_n: Floats
    rear_cornering_n: Floats
    roll_stiffness_nm: Floats
    roll_damping_nm_s: Floats
    roll_friction_nm: Floats
    vertical_stiffness_n_m: Floats
    vertical_damping_kg_s: Floats
    friction: Floats
    cross_slope: Floats
    preview_s: Floats
    gain_per_m: Floats
    lag_s: Floats
    lane_margin_m: Floats


@kernel
def lorry_criteria(
    p: LorryParameters,
    wind: Floats,
    speed_m_s: Floats,
    angle_rad: float,
    curves: Floats,
    factors: Floats,
    road: Floats,
    window_m_s: float,
    step_s: float,
    substeps: int,
    criteria: Floats,
) -> None:
    """Fill `criteria` [sample, 2, time] with rollover and lane departure, (7.30) to (7.32). `wind` [sample, 2, time]
    is its mean and variance over the lorry's length. `curves` [5, angle] span 0 to 90 degrees; with `factors`
    [sample, 5] they give forces and moments for a squared speed of one. `road` is [sample, axle, time]."""
    dt, cells = step_s / substeps, curves.shape[1] - 1
    for n in range(len(wind)):
        body, above = p.body_mass_kg[n], p.centre_above_axis_m[n]
        front, rear = p.to_front_axle_m[n], p.to_rear_axle_m[n]
        mass, height = p.chassis_mass_kg[n] + body, p.roll_axis_height_m[n] + above
        surface = road[min(n, len(road) - 1)]
        on_front, weight, slope = rear / (front + rear), GRAVITY_M_S2 * mass, p.cross_slope[n]
        coupling, inertia = body * above, p.roll_inertia_kg_m2[n] + body * above**2
        # Divisions are slow, and each substep waits for the last.
        per_determinant, per_mass = 1.0 / (mass * inertia - coupling**2), 1.0 / mass
        per_front_load, per_rear_load = 1.0 / (weight * on_front), 1.0 / (weight * (1.0 - on_front))
        per_yaw_inertia, per_lag = 1.0 / p.yaw_inertia_kg_m2[n], 1.0 / p.lag_s[n]
        y = yaw = slip = turn = roll = vroll = steer = z = vz = pitch = vpitch = last_side = 0.0
        for step in range(wind.shape[2] - 1):
            v, u = speed_m_s[step], wind[n, 0, step]
            along, across = v + u * math.sin(angle_rad - yaw), u * math.cos(angle_rad - yaw) - v * slip - above * vroll
            square = along**2 + across**2 + wind[n, 1, step]
            place = math.atan2(abs(across), abs(along)) * (2.0 * cells / math.pi)
            cell = min(int(place), cells - 1)
            signed = math.copysign(square, across)
            side = signed * factors[n, 0] * _at(curves[0], cell, place - cell)
            lift = square * factors[n, 1] * _at(curves[1], cell, place - cell)
            rolling = signed * factors[n, 2] * _at(curves[2], cell, place - cell)
            pitching = square * factors[n, 3] * _at(curves[3], cell, place - cell)
            yawing = signed * factors[n, 4] * _at(curves[4], cell, place - cell)
            yawing += window_m_s * (side - last_side) / step_s  # (5.57), for a side force straight along the lorry
            last_side, per_v = side, 1.0 / v
            front_rate = (surface[0, step + 1] - surface[0, step]) / step_s
            rear_rate = (surface[1, step + 1] - surface[1, step]) / step_s
            for sub in range(substeps):
                k, c, share = p.vertical_stiffness_n_m[n], p.vertical_damping_kg_s[n], sub / substeps
                front_travel = _at(surface[0], step, share) - z - front * pitch
                rear_travel = _at(surface[1], step, share) - z + rear * pitch
                up_front = on_front * (k * front_travel + c * (front_rate - vz - front * vpitch))
                up_rear = (1.0 - on_front) * (k * rear_travel + c * (rear_rate - vz + rear * vpitch))
                az = (up_front + up_rear + lift) * per_mass
                tangent = math.tan(slip)
                turning = turn * per_v * math.sqrt(1.0 + tangent**2)
                front_grip = max(0.0, p.friction[n] * (1.0 + up_front * per_front_load))
                rear_grip = max(0.0, p.friction[n] * (1.0 + up_rear * per_rear_load))
                front_slip = math.atan(tangent + front * turning) - steer
                rear_slip = math.atan(tangent - rear * turning)
                front_force = -front_grip * p.front_cornering_n[n] * math.atan(front_slip)
                rear_force = -rear_grip * p.rear_cornering_n[n] * math.atan(rear_slip)
                force = front_force + rear_force + side + weight * slope
                overturning = rolling + side * above + GRAVITY_M_S2 * coupling * (roll + slope)
                moment = overturning - p.roll_stiffness_nm[n] * roll - p.roll_damping_nm_s[n] * vroll
                moment -= p.roll_friction_nm[n] * vroll / math.sqrt(vroll**2 + 1e-4)
                ay = (inertia * force - coupling * moment) * per_determinant
                aroll = (mass * moment - coupling * force) * per_determinant
                if sub == 0:
                    tipping = (
                        rolling
                        + (side - body * (ay + above * aroll)) * height
                        - p.roll_inertia_kg_m2[n] * aroll
                        + GRAVITY_M_S2 * body * (above * roll + height * slope)
                    )
                    wheel_load = max(weight + up_front + up_rear, 0.05 * weight)
                    criteria[n, 0, step] = 2.0 * abs(tipping) / (p.track_width_m[n] * wheel_load)
                    criteria[n, 1, step] = abs(y) / p.lane_margin_m[n]
                turn += dt * (front * front_force - rear * rear_force + yawing) * per_yaw_inertia
                slip, yaw = slip + dt * (ay * per_v - turn), yaw + dt * turn
                vy = v * math.sin(slip + yaw)
                y += dt * vy
                ahead = y + p.preview_s[n] * vy + 0.5 * p.preview_s[n] ** 2 * ay * (1.0 - 0.5 * (slip + yaw) ** 2)
                steer += dt * (-p.gain_per_m[n] * ahead - steer) * per_lag
                vroll, vz = vroll + dt * aroll, vz + dt * az
                vpitch += dt * (front * up_front - rear * up_rear + pitching) / p.pitch_inertia_kg_m2[n]
                roll, z, pitch = roll + dt * vroll, z + dt * vz, pitch + dt * vpitch
            if abs(slip) + abs(yaw) > 1.0 or abs(roll) > 1.0:  # long past failure, and beyond these equations
                for later in range(step + 1, wind.shape[2] - 1):
                    criteria[n, 0, later], criteria[n, 1, later] = max(criteria[n, 0, step], 2.0), criteria[n, 1, step]
                break
