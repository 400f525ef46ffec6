"""One context: a method for each command of docs/commands.md."""

from quicktions import Fraction

from equipment.plain import gl, queries, vertices
from equipment.plain.arithmetic import FIXED_ONE, rational, saturate, single
from equipment.plain.framebuffer import Framebuffer
from equipment.plain.points import draw_point
from equipment.plain.polygons import draw_triangle
from equipment.plain.sizes import ARBITRARY_SIZE
from equipment.plain.state import GLError, Program, State

_LEGAL_IN_BLOCK = {"glVertex4f", "glEnd", "glCallList", "color", "texcoord"}  # 2.6.3
_NOT_COMPILED = {"glNewList", "glEndList", "glIsEnabled", "glGetTexEnviv", *queries.GETTERS}  # 5.4
_NOT_COMPILED |= {"positions", "colors", "shader_sizes", "read"}
_BOUNDS_AND_THRESHOLD = (gl.POINT_SIZE_MIN, gl.POINT_SIZE_MAX, gl.POINT_FADE_THRESHOLD_SIZE)
_ATTRIBUTE_STACK_DEPTH = 16
_LIST_NESTING = 64
_SIZE_BUFFER, _SIZE_OFFSET = 28673, 16


def _refuse_unless(condition, code):
    if not condition:
        raise GLError(code)


def _from_fixed(word):
    return Fraction(word, FIXED_ONE)


def _as_fixed(value):
    return _from_fixed(saturate(round(rational(value) * FIXED_ONE)))


def _as_float(value):
    return rational(single(value))


class Context:
    def __init__(self, profile, width, height, samples, pictures):
        self.profile = profile
        self.state = State(profile, width, height)
        self.target = Framebuffer(width, height, samples, profile.choices)
        self.errors = []
        self.block = None  # the primitive and its vertices, between glBegin and glEnd
        self._pictures = pictures
        self._number = _as_fixed if profile.lite else _as_float
        self._lists = {}
        self._open_list = None
        self._nesting = 0
        self._saved = []

    def run(self, name, args):
        """Returns a query's answer, or None."""
        if self._open_list and name not in _NOT_COMPILED:
            _, mode, commands = self._open_list
            commands.append((name, args))
            if name == "color":
                self.state.colors = None  # client state is never compiled
            if mode == gl.COMPILE:
                return None
        return self._execute(name, args)

    def _execute(self, name, args):
        try:
            _refuse_unless(self.block is None or name in _LEGAL_IN_BLOCK, gl.INVALID_OPERATION)
            if name in queries.GETTERS:
                return queries.get(self.state, name, *args)
            return getattr(self, name)(*args)
        except GLError as error:
            has_room = len(self.errors) < self.profile.choices.error_flags
            if has_room and error.code not in self.errors:
                self.errors.append(error.code)
            return None

    # Point state

    def glPointSize(self, size):
        self._set_size(single(size))

    def glPointSizex(self, size):
        self._set_size(_from_fixed(size))

    def _set_size(self, size):
        if size <= 0:
            raise GLError(gl.INVALID_VALUE)
        self.state.values[gl.POINT_SIZE] = (size,)

    def glPointParameterf(self, name, value):
        self._set_scalar(name, single(value))

    def glPointParameterx(self, name, value):
        self._set_scalar(name, _from_fixed(value))

    def glPointParameterfv(self, name, values):
        self._set_vector(name, tuple(map(single, values)))

    def glPointParameterxv(self, name, values):
        self._set_vector(name, tuple(map(_from_fixed, values)))

    glPointParameteri, glPointParameteriv = glPointParameterf, glPointParameterfv

    def _set_vector(self, name, values):
        if name == gl.POINT_DISTANCE_ATTENUATION and name in self.state.values:
            self.state.values[name] = (*values, 0, 0)[:3]
        else:
            self._set_scalar(name, values[0])

    def _set_scalar(self, name, value):
        _refuse_unless(name in self.state.values, gl.INVALID_ENUM)
        if name == gl.POINT_SPRITE_COORD_ORIGIN:
            _refuse_unless(value in (gl.LOWER_LEFT, gl.UPPER_LEFT), gl.INVALID_ENUM)
        elif name not in _BOUNDS_AND_THRESHOLD:
            raise GLError(gl.INVALID_ENUM)
        elif value < 0:
            raise GLError(gl.INVALID_VALUE)
        self.state.values[name] = (value,)

    def glEnable(self, switch, on=True):
        _refuse_unless(switch != gl.POINT_SIZE_ARRAY_OES, gl.INVALID_ENUM)
        table, key = self._find_switch(switch)
        table[key] = on

    def glDisable(self, switch):
        self.glEnable(switch, on=False)

    def glIsEnabled(self, switch):
        table, key = self._find_switch(switch)
        return (int(table[key]),)

    def _find_switch(self, switch):
        if switch == gl.TEXTURE_2D and self.profile.fixed_function:
            return self.state.texturing, self.state.unit
        _refuse_unless(switch in self.state.enabled, gl.INVALID_ENUM)
        return self.state.enabled, switch

    def glHint(self, name, mode):
        _refuse_unless(name == gl.POINT_SMOOTH_HINT, gl.INVALID_ENUM)
        _refuse_unless(mode in (gl.DONT_CARE, gl.FASTEST, gl.NICEST), gl.INVALID_ENUM)
        self.state.values[name] = (mode,)

    def glTexEnvi(self, target, name, value):
        _refuse_unless((target, name) == (gl.POINT_SPRITE, gl.COORD_REPLACE), gl.INVALID_ENUM)
        _refuse_unless(value in (0, 1), gl.INVALID_ENUM)
        self.state.replaces_coordinates[self.state.unit] = bool(value)

    def glGetTexEnviv(self, target, name):
        _refuse_unless((target, name) == (gl.POINT_SPRITE, gl.COORD_REPLACE), gl.INVALID_ENUM)
        return (int(self.state.replaces_coordinates[self.state.unit]),)

    # The point size array

    def glEnableClientState(self, array, on=True):
        _refuse_unless(array == gl.POINT_SIZE_ARRAY_OES, gl.INVALID_ENUM)
        self.state.enabled[array] = on

    def glDisableClientState(self, array):
        self.glEnableClientState(array, on=False)

    def glPointSizePointerOES(self, data_type, stride, sizes, storage="client"):
        types = [gl.FIXED] if self.profile.lite else [gl.FIXED, gl.FLOAT]
        _refuse_unless(stride >= 0, gl.INVALID_VALUE)
        _refuse_unless(data_type in types, gl.INVALID_ENUM)
        state, buffer = self.state, _SIZE_BUFFER if storage.endswith("buffer") else 0
        state.array_sizes = list(map(_as_fixed if data_type == gl.FIXED else _as_float, sizes))
        state.size_pointer = _SIZE_OFFSET
        state.values[gl.POINT_SIZE_ARRAY_TYPE_OES] = (data_type,)
        state.values[gl.POINT_SIZE_ARRAY_STRIDE_OES] = (stride,)
        state.values[gl.POINT_SIZE_ARRAY_BUFFER_BINDING_OES] = (buffer,)

    def glGetPointerv(self, name):
        _refuse_unless(name == gl.POINT_SIZE_ARRAY_POINTER_OES, gl.INVALID_ENUM)
        return (self.state.size_pointer,)

    # Where vertices land

    def _matrix(self, rows):
        rounded = ([self._number(single(entry)) for entry in row] for row in rows)
        return [[(column, entry) for column, entry in enumerate(row) if entry] for row in rounded]

    def modelview(self, rows):
        self.state.modelview = self._matrix(rows)

    def projection(self, rows):
        self.state.projection = self._matrix(rows)

    def ortho(self, *planes):
        self.projection(vertices.ortho(*map(rational, planes)))

    def frustum(self, *planes):
        self.projection(vertices.frustum(*map(rational, planes)))

    def clip_plane(self, *plane):
        self.state.clip_plane = tuple(map(self._number, plane))

    def glViewport(self, x, y, width, height):
        _refuse_unless(min(width, height) >= 0, gl.INVALID_VALUE)
        self.state.viewport = (x, y, width, height)

    def glScissor(self, x, y, width, height):
        _refuse_unless(min(width, height) >= 0, gl.INVALID_VALUE)
        self.state.scissor = (x, y, width, height)

    # What they look like

    def color(self, *color):
        self.state.color = color
        if not self._nesting:
            self.state.colors = None

    def glActiveTexture(self, unit):
        _refuse_unless(unit - gl.TEXTURE0 in (0, 1), gl.INVALID_ENUM)
        self.state.unit = unit - gl.TEXTURE0

    def gradient(self):
        self.state.has_gradient[self.state.unit] = True

    def texcoord(self, s, t):
        self.state.texcoords[self.state.unit] = (self._number(s), self._number(t))

    def program(self, *choices):
        self.state.program = Program(*choices)

    def fixed_function(self):
        self.state.program = None

    # Drawing

    def positions(self, positions, storage="client"):
        self.state.positions = positions

    def colors(self, colors):
        self.state.colors = colors

    def shader_sizes(self, sizes):
        self.state.shader_sizes = list(map(_as_float, sizes))

    def glDrawArrays(self, primitive, first, count):
        _refuse_unless(count >= 0, gl.INVALID_VALUE)
        self._draw_elements(primitive, range(first, first + count))

    def glDrawElements(self, primitive, data_type, indices, storage="client"):
        self._draw_elements(primitive, indices)

    def _draw_elements(self, primitive, indices):
        self._draw(primitive, [self._element(index) for index in indices])
        if self.state.on(gl.POINT_SIZE_ARRAY_OES):  # now indeterminate (ES 1.1 2.8)
            self.state.values[gl.POINT_SIZE] = (ARBITRARY_SIZE,)

    def _element(self, index):
        state = self.state
        sizes = state.array_sizes if state.on(gl.POINT_SIZE_ARRAY_OES) else state.shader_sizes
        color = state.colors[index] if state.colors else state.color
        size = sizes[index] if sizes and index < len(sizes) else 0
        return self._vertex(state.positions[index], color, size)

    def _vertex(self, position, color, size):
        whole = (*map(self._number, position), *(0, 0, 0, 1)[len(position) :])
        return vertices.transform(self.state, whole, color, size)

    def glBegin(self, primitive):
        self.block = (primitive, [])

    def glVertex4f(self, *position):
        if self.block:
            self.block[1].append(self._vertex(position, self.state.color, 0))

    def glEnd(self):
        _refuse_unless(self.block, gl.INVALID_OPERATION)
        block, self.block = self.block, None
        self._draw(*block)

    def _draw(self, primitive, corners):
        if primitive == gl.TRIANGLES:
            for end in range(3, len(corners) + 1, 3):
                draw_triangle(self.state, self.target, corners[end - 3 : end])
            return
        for vertex in corners:
            if vertices.survives_as_point(self.state, vertex):
                for _ in range(2 if primitive == gl.PATCHES else 1):
                    draw_point(self.state, self.target, vertex)

    def read(self):
        self.state.enabled[gl.SCISSOR_TEST] = False
        self._pictures.append(self.target.read())
        self.target.clear()

    # State that points meet, or must ignore

    def glDepthFunc(self, function):
        self.state.depth_function = function

    def stencil(self, function, reference, operation):
        self.state.stencil = (function, reference, operation)

    def begin_count(self):
        self.target.passed = 0

    def end_count(self):
        return (self.target.passed if self.profile.desktop else int(self.target.passed > 0),)

    def glPolygonMode(self, faces, mode):
        _refuse_unless(faces == gl.FRONT_AND_BACK or self.profile.api == "gl", gl.INVALID_ENUM)
        for face in (gl.FRONT, gl.BACK):
            if faces in (face, gl.FRONT_AND_BACK):
                self.state.polygon_modes[face] = mode

    def glCullFace(self, face):
        self.state.culled_face = face

    def polygon_offset(self, units):
        self.state.offset_units = units

    def stipple(self):
        self.state.chequered = True

    def line_width(self, width):
        _refuse_unless(width > 0, gl.INVALID_VALUE)  # no command draws a line

    # Saving and replaying state

    def glNewList(self, number, mode):
        _refuse_unless(self._open_list is None, gl.INVALID_OPERATION)
        _refuse_unless(number != 0, gl.INVALID_VALUE)
        self._open_list = (number, mode, [])

    def glEndList(self):
        _refuse_unless(self._open_list, gl.INVALID_OPERATION)
        (number, _, commands), self._open_list = self._open_list, None
        self._lists[number] = commands

    def glCallList(self, number):
        if self._nesting < _LIST_NESTING:
            self._nesting += 1
            for name, args in self._lists.get(number, []):
                self._execute(name, args)
            self._nesting -= 1

    def glPushAttrib(self, mask):
        _refuse_unless(len(self._saved) < _ATTRIBUTE_STACK_DEPTH, gl.STACK_OVERFLOW)
        self._saved.append(self.state.save(mask))

    def glPopAttrib(self):
        _refuse_unless(self._saved, gl.STACK_UNDERFLOW)
        for table, key, value in self._saved.pop():
            table[key] = value
