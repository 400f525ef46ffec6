"""What becomes of a fragment's colour: alpha to coverage, the alpha test, blending and sRGB.

GL 2.1 4.1.3, 4.1.4 and 4.1.8; GL 4.6 17.3.6 and 17.3.7.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from glpoint.reference import channels, precision
from glpoint.reference.channels import ALPHA, Bounds, Color, choose, exactly, hull
from glpoint.reference.enums import GL, BlendFactor
from glpoint.reference.formats import Format
from glpoint.reference.surface import Surface
from glpoint.reference.table import Table, compact, picked

_YES, _NO = np.array(True), np.array(False)


@dataclass(frozen=True, eq=False)
class Operations(Table):
    """One row a point. The columns must broadcast against the colours that they are used on."""

    to_coverage: np.ndarray
    alpha_function: np.ndarray  # 0 when the test is off
    alpha_reference: np.ndarray  # 0 to 255
    alpha_levels: np.ndarray  # the fewest steps that a fragment's alpha may have
    unclamped: np.ndarray  # a float buffer takes values past 0 and 1 (GL 3.0 3.12.2)
    blends: np.ndarray
    source_factor: np.ndarray
    destination_factor: np.ndarray
    landings: np.ndarray  # how often each fragment that passes is written
    encodes: np.ndarray  # to sRGB
    exact: np.ndarray  # the colour must be stored as it was given

    def operations(self, axes: int = 0) -> "Operations":
        """These columns alone, compact, and ready to broadcast over so many more axes."""
        widen = (slice(None), *(None for _ in range(axes)))
        return Operations(*(compact(getattr(self, name))[widen] for name in _COLUMNS))

    def operations_at(self, rows: np.ndarray) -> "Operations":
        """As `operations`, of rows that may repeat."""
        return Operations(*[picked(getattr(self, name), rows) for name in _COLUMNS])

    def passes_alpha(self, alpha: Bounds) -> tuple[np.ndarray, np.ndarray]:
        """Where all of a fragment's samples surely stay, and where some may."""
        sure, possible = _YES, _YES
        if self.to_coverage.any():  # only the two ends are laid down
            sure = ~self.to_coverage | (alpha.low >= 255)
            possible = ~self.to_coverage | (alpha.high > 0)
        if self.alpha_function.any():
            low, high = channels.converted_but_for_ends(alpha, self.alpha_levels)
            if self.unclamped.any():
                low, high = (
                    np.where(self.unclamped & ((given < 0) | (given > 255)), given, end)
                    for given, end in zip(alpha, (low, high), strict=True)
                )
            least, most = channels.converted_but_for_ends(
                exactly(self.alpha_reference), self.alpha_levels
            )
            less, greater = self.alpha_function == GL.LESS, self.alpha_function == GL.GREATER
            sure = sure & (~less | (high < least)) & (~greater | (low > most))
            possible = possible & (~less | (low < most)) & (~greater | (high > least))
        return sure, possible

    def ideal_share(self, alpha: np.ndarray) -> np.ndarray:
        """The share of a fragment's samples that stay."""
        clamped, reference = np.clip(alpha, 0, 255), np.rint(self.alpha_reference)
        alpha = np.rint(np.where(self.unclamped, alpha, clamped))
        fails = (self.alpha_function == GL.LESS) & (alpha >= reference)
        fails |= (self.alpha_function == GL.GREATER) & (alpha <= reference)
        return np.where(fails, 0, np.where(self.to_coverage, np.rint(clamped) / 255, 1))

    def land(self, source: Color, destination: Color, layout: Format) -> Color:
        """What the buffer may hold once a fragment has been written over `destination`."""
        if not self.blends.any():
            return self._replacing(source, layout)
        if not layout.is_float:
            alpha = channels.converted_but_for_ends(source[ALPHA], self.alpha_levels)
            incoming = [channels.converted_but_for_ends(value) for value in source]
        else:
            alpha, incoming = source[ALPHA], source
        for landing in range(self.landings.max()):
            destination = [
                choose(
                    landing < self.landings, self._blended(new, alpha, old, layout, channel), old
                )
                for channel, (new, old) in enumerate(zip(incoming, destination, strict=True))
            ]
        if self.blends.all():
            return destination
        pairs = zip(destination, self._replacing(source, layout), strict=True)
        return [choose(self.blends, *pair) for pair in pairs]

    def _replacing(self, source: Color, layout: Format) -> Color:
        return [self._replaced(value, layout, channel) for channel, value in enumerate(source)]

    def alone(self, low: np.ndarray, high: np.ndarray, surface: Surface) -> Bounds:
        """From rows of RGBA to the bytes that they leave on a cleared surface."""
        if surface.format.color_format != "rgba8" or self.blends.any():
            landed = self.land(channels.split(low, high), surface.cleared, surface.format)
            return Bounds(*map(np.atleast_2d, channels.as_read(landed)))
        # The usual case, with all channels at once
        given = Bounds(low, high)
        kept = choose(self.exact[:, None], given, channels.converted(given))
        return Bounds(kept.low.astype(np.uint8), kept.high.astype(np.uint8))

    def land_ideally(self, source: list[Any], destination: list[Any], layout: Format) -> list[Any]:
        if not layout.is_float:
            source = [np.clip(value, 0, 255) for value in source]
        own = _factor(self.source_factor, source[ALPHA])
        other = _factor(self.destination_factor, source[ALPHA])
        result = []
        for channel, value in enumerate(destination):
            encodes = self._encodes(channel)
            for landing in range(self.landings.max()):
                old = (
                    np.where(encodes, channels.from_srgb(value), value) if encodes.any() else value
                )
                new = source[channel] * own + old * other
                new = np.where(encodes, channels.to_srgb(new), new) if encodes.any() else new
                new = channels.stored_nearest(new, layout, channel)
                value = np.where(landing < self.landings, new, value)
            result.append(value)
        return result

    def _encodes(self, channel: int) -> np.ndarray:
        return _NO if channel == ALPHA else self.encodes

    def _replaced(self, value: Bounds, layout: Format, channel: int) -> Bounds:
        # 2.14.9: a colour may first be rounded to more bits than the buffer has.
        if layout.bits[channel] in (5, 6):
            value = channels.converted_but_for_ends(value)
        if (encodes := self._encodes(channel)).any():
            encoded = Bounds(*map(channels.to_srgb, channels.converted_but_for_ends(value)))
            value = choose(encodes, encoded, value)
        kept = channels.stored(value, layout, channel)
        return choose(self.exact, value, kept) if layout.bits[channel] else kept

    def _blended(
        self, new: Bounds, alpha: Bounds, old: Bounds, layout: Format, channel: int
    ) -> Bounds:
        """Source, factors and products need be no finer than the buffer (GL 4.6 17.3.6.1)."""
        if not layout.bits[channel]:
            return old

        def coarse(value: Bounds) -> Bounds:
            if layout.is_float:
                return channels.widened(value, precision.HALF_FLOAT_ERROR)
            return channels.rounded_outward(value, channels.levels_of(layout, channel))

        new = coarse(new)
        if (encodes := self._encodes(channel)).any():
            old = choose(encodes, coarse(Bounds(*map(channels.from_srgb, old))), old)

        def mixed(alpha: np.ndarray) -> Bounds:
            own = new.scaled(_factor(self.source_factor, alpha))
            return own.plus(old.scaled(_factor(self.destination_factor, alpha)))

        # The sum is linear in alpha, so its extremes are at alpha's.
        total = hull(*map(mixed, coarse(alpha)))
        if layout.is_float:
            return channels.stored(coarse(total), layout, channel)
        # Rounding both products costs one step more than rounding their sum.
        has_two_products = _is_fraction(self.source_factor) & _is_fraction(self.destination_factor)
        step = np.where(has_two_products, 255 / channels.levels_of(layout, channel), 0)
        step = step.astype(np.float32)
        total = coarse(Bounds(total.low - step, total.high + step)).clamped()
        if encodes.any():
            encoded = channels.converted(Bounds(*map(channels.to_srgb, total)))
            return choose(encodes, encoded, total)
        return total


_COLUMNS = tuple(Operations.__annotations__)


def _is_fraction(factor: np.ndarray) -> np.ndarray:
    return np.asarray(
        (factor == BlendFactor.SRC_ALPHA) | (factor == BlendFactor.ONE_MINUS_SRC_ALPHA)
    )


def _factor(factor: np.ndarray, alpha: np.ndarray) -> Any:
    """GL 2.1 table 4.2."""
    share = alpha / 255
    values = {
        BlendFactor.ZERO: 0.0,
        BlendFactor.ONE: 1.0,
        BlendFactor.SRC_ALPHA: share,
        BlendFactor.ONE_MINUS_SRC_ALPHA: 1 - share,
    }
    if factor.size == 1:
        return values[factor.item()]
    return np.select([factor == each for each in values], list(values.values()))
