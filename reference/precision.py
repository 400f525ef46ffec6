"""Every numeric allowance of the model, with its reason. docs/latitude.md explains them."""

# GL 2.1 2.1.1: one operation is accurate to about one part in 100,000 ...
RELATIVE_ERROR = 1e-5
# ... on numbers that need reach no further than this.
LARGEST_REQUIRED = 2.0**32
# ES 1.1 2.1.1: one fixed-point operation is accurate to this.
FIXED_ERROR = 2.0**-15
# GLSL ES 1.00 7.1 and 4.5.2: gl_PointSize and gl_PointCoord are of medium precision.
MEDIUM_PRECISION_ERROR = 2.0**-10
# GL 4.6 2.3.5.2: a colour may be converted to either neighbouring 8-bit value.
COLOR_ERROR = 1
# GL 4.6 2.3.4.2: a half float has ten bits of mantissa.
HALF_FLOAT_ERROR = 2.0**-10
# GL 2.1 2.14.9: without an alpha buffer, a fragment's alpha may have as few bits as this.
LEAST_ALPHA_BITS = 2
# Depth buffers here have 16 bits or more, and conversion may round either way.
DEPTH_ERROR = 2.0**-15

# ES 1.1 has evenly spaced sizes but no query for their step. Sizes that a fine step explains
# pass; those that need a step of up to one pixel get a warning. From ES 2.0 on there is no step,
# and sizes that need the fine one get a warning.
ASSUMED_FINE_STEP = 0.125
ASSUMED_COARSE_STEP = 1.0

# GL 2.1 3.2.1: a sample may lie outside its pixel, by no stated amount. A picture that
# needs samples up to this far outside gets a warning.
SAMPLE_OVERHANG = 0.5

# GL 2.1 3.2 lets smooth coverage be approximated, without a bound. These bounds on what is still
# a disc are this project's reading. All are in pixels.
RIM_WIDTH = 1.0
DIAMETER_ERROR, DIAMETER_JUDGED_FROM = 1.0, 8.0
CENTROID_ERROR, CENTROID_JUDGED_FROM = 0.25, 16.0
# No filter gives more than this to a pixel that lies wholly outside a convex shape.
MOST_UNTOUCHED_COVERAGE = 0.5
# Legal coverage that is further than this from the exact area gets a warning.
COVERAGE_WARNING = 0.25

# GL 4.6 14.9.3 only intends alpha to coverage to be proportional. Over so many pixels, a share of
# samples that is further from alpha than this, and than one sample, gets a warning.
SHARE_WARNING, SHARE_JUDGED_FROM = 0.25, 16
