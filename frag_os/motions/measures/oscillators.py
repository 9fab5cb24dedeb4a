"""These compiled linear oscillators are exact for piecewise-linear motion (Nigam and Jennings 1969).

Time is in radians of the oscillator, and a step lasts `angle` of them. The pseudo-acceleration is the imaginary
part of z, where dz/dt = pole * z + ground / pole.imag.
"""

import cmath
import math

import numpy as np

from frag_os.core.compiling import announce_compilations, compiled
from frag_os.core.units import Array

BLOCK = 32  # steps
DIRECTIONS = 180  # a degree apart (Boore 2010)
announce_compilations()


@compiled()
def _step(pole: complex, angle: float) -> tuple[complex, complex, complex]:
    """Return the weights of the state, and of the ground at the two ends of a step, in the next state."""
    p = pole * angle
    decay = cmath.exp(p)
    # For a short step the closed form cancels, so its series is used.
    after = 0.5 + p / 6 + p * p / 24 + p * p * p / 120 if angle < 2e-3 else (decay - 1 - p) / (p * p)
    gain = angle / pole.imag
    return decay, gain * (1 + p * after - after), gain * after


@compiled(error_model="numpy")
def _peak_within(free: complex, level: float, slope: float, pole: complex, start: float, stop: float) -> float:
    """Return the peak of level + slope * t + Im(free * exp(pole * t)) between two times.

    Newton's method starts from the middle of each of several short pieces.
    """
    pieces = max(math.ceil((stop - start) / 0.5), 3)  # even a short step may hold a peak and a trough
    length, peak = (stop - start) / pieces, 0.0
    for n in range(pieces):
        low = start + n * length
        t = low + length / 2
        for _ in range(4):
            there = free * cmath.exp(pole * t)
            peak = max(peak, abs(level + slope * t + there.imag))
            # With the curvature's size alone, it climbs away from zero, and never into a trough.
            ascent = math.copysign(1.0, level + slope * t + there.imag) * (slope + (pole * there).imag)
            t += ascent / (abs((pole * pole * there).imag) + 1e-300)
            if abs(t - low - length / 2) > 1.5 * length:
                break
            t = min(max(t, start), stop)
    return peak


@compiled(error_model="numpy")
def _refined(ground: Array, z: complex, pole: complex, angle: float, margin: float, peak: float) -> float:
    """Return the peak between these samples of the ground, or `peak` if that is higher."""
    decay, before, after = _step(pole, angle)
    inverse = pole.conjugate()  # its modulus is 1
    for n in range(len(ground) - 1):
        a, b = ground[n], ground[n + 1]
        following = decay * z + before * a + after * b
        if max(abs(z.imag), abs(following.imag)) + margin * max(abs(a), abs(b)) > (1 - margin) * peak:
            slope = (b - a) / angle
            forced = -(a + slope * inverse) * inverse / pole.imag
            free = z - forced
            room = peak - max(abs(forced.imag), abs(forced.imag + b - a))
            if room < 0 or free.real**2 + free.imag**2 > room**2:
                # The envelope is convex, so over many cycles the peak is in the first or the last.
                reach = min(angle, 4 * math.pi)
                peak = max(peak, _peak_within(free, forced.imag, slope, pole, 0.0, reach))
                if angle > reach:
                    peak = max(peak, _peak_within(free, forced.imag, slope, pole, angle - reach, angle))
        z = following
    return peak


@compiled(error_model="numpy", fastmath=True)
def _advance(ground: Array, weights: Array, real: Array, imaginary: Array, peaks: Array) -> None:
    """Step all the oscillators through a block side by side, which the processor does several at a time."""
    decay_re, decay_im = weights[0], weights[1]
    before_re, before_im = weights[2], weights[3]
    after_re, after_im = weights[4], weights[5]
    for n in range(len(ground) - 1):
        a, b = ground[n], ground[n + 1]
        for k in range(len(real)):
            x, y = real[k], imaginary[k]
            real[k] = decay_re[k] * x - decay_im[k] * y + before_re[k] * a + after_re[k] * b
            y = decay_im[k] * x + decay_re[k] * y + before_im[k] * a + after_im[k] * b
            imaginary[k] = y
            peaks[k] = abs(y) if abs(y) > peaks[k] else peaks[k]


@compiled(error_model="numpy")
def peaks(ground: Array, angles: Array, damping: float) -> Array:
    """Return the peak pseudo-acceleration of each oscillator.

    Peaks are sought at the samples first, and then between them in the blocks where a bound allows a higher one.
    """
    pole, count = complex(-damping, math.sqrt(1 - damping**2)), len(angles)
    blocks = (len(ground) - 2) // BLOCK + 1
    weights = np.empty((6, count))
    for k in range(count):
        for n, weight in enumerate(_step(pole, angles[k])):
            weights[2 * n, k], weights[2 * n + 1, k] = weight.real, weight.imag
    real, imaginary, sampled = np.zeros((blocks + 1, count)), np.zeros((blocks + 1, count)), np.empty((blocks, count))
    maxima, ground_peaks = np.zeros(count), np.zeros(blocks)
    for m in range(blocks):
        part = ground[m * BLOCK : (m + 1) * BLOCK + 1]
        for k in range(count):
            real[m + 1, k], imaginary[m + 1, k], sampled[m, k] = real[m, k], imaginary[m, k], abs(imaginary[m, k])
        _advance(part, weights, real[m + 1], imaginary[m + 1], sampled[m])
        for k in range(count):
            maxima[k] = max(maxima[k], sampled[m, k])
        for value in part:
            ground_peaks[m] = max(ground_peaks[m], abs(value))
    for k, angle in enumerate(angles):
        # A peak M between samples exceeds theirs by angle²/8 of the curvature at most: by margin * (M + ground).
        margin = min(angle**2 / 8 / (1 - 2 * damping * angle), 1.0) if 2 * damping * angle < 1 else 1.0
        for m in range(blocks):
            if sampled[m, k] + margin * ground_peaks[m] > (1 - margin) * maxima[k]:
                part, z = ground[m * BLOCK : (m + 1) * BLOCK + 1], complex(real[m, k], imaginary[m, k])
                maxima[k] = _refined(part, z, pole, angle, margin, maxima[k])
    return maxima


@compiled()
def history(ground: Array, angle: float, damping: float, substeps: int) -> Array:
    """Return the pseudo-acceleration of one oscillator, at `substeps` instants in each step."""
    decay, before, after = _step(complex(-damping, math.sqrt(1 - damping**2)), angle / substeps)
    response, z = np.zeros((len(ground) - 1) * substeps + 1), 0j
    for n in range(len(ground) - 1):
        rise = (ground[n + 1] - ground[n]) / substeps
        for m in range(substeps):
            z = decay * z + before * (ground[n] + m * rise) + after * (ground[n] + (m + 1) * rise)
            response[n * substeps + m + 1] = z.imag
    return response


@compiled()
def rotated_peaks(x: Array, y: Array) -> Array:
    """Return the peak of a pair of series along each direction."""
    turns = np.arange(DIRECTIONS) * (math.pi / DIRECTIONS)
    cosines, sines, maxima = np.cos(turns), np.sin(turns), np.zeros(DIRECTIONS)
    # A point nearer to the origin than the least peak raises none, and a coarse pass soon makes that one large.
    for stride in (257, 17, 1):
        floor = maxima.min() ** 2
        for n in range(0, len(x), stride):
            if x[n] ** 2 + y[n] ** 2 > floor:
                for k in range(DIRECTIONS):
                    maxima[k] = max(maxima[k], abs(x[n] * cosines[k] + y[n] * sines[k]))
    return maxima
