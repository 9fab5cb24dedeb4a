"""What SPO2IDA and N2 make of a pushover."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frag_os.core.public import public
from frag_os.core.units import G
from frag_os.esdof import Oscillator
from frag_os.fragility import Spo2Ida
from frag_os.fragility.pushover.n2 import Target
from frag_os.fragility.pushover.spo2frag import quadrilinear
from frag_os.motions.hazard.code_spectra import CodeSpectrum
from frag_os.report.plots.style import GREY, colour, literal, marker, panels


@public
def plot_spo2ida(*backbones: Spo2Ida | Oscillator) -> Figure:
    """A panel each, with the backbone and its three IDA curves; for an oscillator, its pushover and limits too."""
    figure, every = panels(len(backbones), size=(7.5 if len(backbones) == 1 else 5.0, 4.0))
    for axes, given in zip(every, backbones, strict=True):
        fitted = given if isinstance(given, Spo2Ida) else quadrilinear(given)
        end = fitted.fracture_ductility
        mu = np.union1d(np.linspace(0, 1.15 * end, 400), [1, end, end * (1 + 1e-9)])
        low, middle, high = fitted.strength_ratios(mu)
        axes.fill_between(mu, low, high, color="#e3e7ec", label="16% to 84%")
        axes.plot(mu, middle, "k", label="median IDA curve")
        if isinstance(given, Oscillator):
            _pushover(axes, given, fitted)
        axes.plot(mu, fitted.force(mu), "--", color="k", lw=1.2, label="backbone")
        axes.set(xlabel="Ductility", ylabel="Sa / Sa_y, and force / yield force", xlim=(0, mu[-1]), ylim=0)
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


@public
def plot_n2(spectrum: CodeSpectrum, targets: Mapping[str, Target]) -> Figure:
    """A panel a target, by name: with the spectrum and the idealised capacity, in the oscillator's terms."""
    figure, every = panels(len(targets), size=(7.5 if len(targets) == 1 else 5.0, 4.0))
    periods = np.linspace(0, 4, 801)
    for axes, (name, target) in zip(every, targets.items(), strict=True):
        axes.set_title(literal(name), fontsize=11)
        elastic, at = spectrum(target.period), target.displacement / target.gamma
        strength, metres = elastic / target.strength_ratio, G * (target.period / (2 * np.pi)) ** 2
        end = 1.4 * max(at, strength * metres, elastic * metres)
        axes.plot(
            spectrum(periods) * G * (periods / (2 * np.pi)) ** 2, spectrum(periods), "k", label="elastic spectrum"
        )
        axes.plot([0, elastic * metres], [0, elastic], ":", color=GREY, label="period T*")
        axes.plot(
            [0, strength * metres, end], [0, strength, strength], "--", color=colour(0), label="idealised capacity"
        )
        axes.plot(at, min(strength, elastic), "o", color=colour(3), label="target")
        axes.set(xlabel="Roof displacement / Γ (m)", ylabel="Acceleration (g)", xlim=(0, end), ylim=0)
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def _pushover(axes: Axes, oscillator: Oscillator, fitted: Spo2Ida) -> None:
    curve, yielding = oscillator.curve, oscillator.yield_displacement
    axes.plot(curve.displacement / yielding, curve.base_shear / oscillator.yield_force, color=GREY, label="pushover")
    for index, (name, limit) in enumerate(oscillator.limits.items()):
        at = limit / yielding
        axes.plot(at, fitted.strength_ratios(at)[1], marker(index), color=colour(index), label=literal(name))
    axes.set_title(f"Along {oscillator.direction}, Sa_y = {oscillator.yield_acceleration:.3g} g", fontsize=11)
