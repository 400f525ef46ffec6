"""PyOpenGL's declarations, as the worker binds them. .ci/run repeats these on other versions."""

import json
import sys

import pytest

from equipment import needs
from equipment.command import run
from glpoint.conformance.explain.c_program import render
from glpoint.conformance.explain.c_source import Source, declarations
from glpoint.conformance.harness.calls import Calls, block
from glpoint.conformance.harness.jobs import make_job
from glpoint.conformance.harness.process import WorkerProcess
from glpoint.conformance.harness.worker.protocol import Name, Out, Pointers, Text
from glpoint.reference.commands import Scene, call
from glpoint.reference.enums import GL, Constant

WORKER = "glpoint.conformance.harness.worker"


def test_the_models_constants_are_pyopengls():
    ours = {
        f"GL_{name}": int(value)
        for kind in Constant.__subclasses__()
        for name, value in kind.__members__.items()
    }
    assert len(ours) > 100 and declarations(ours) == ours


@pytest.mark.parametrize(
    "name, types",
    [
        ("glPointSize", "void, float"),
        ("glPointParameterx", "void, unsigned, int"),
        ("glPointSizePointerOES", "void, unsigned, unsigned, const void *"),
        ("glPatchParameteriEXT", "void, unsigned, int"),
        ("glClipControlEXT", "void, unsigned, unsigned"),
        ("glProgramEnvParameter4dARB", "void, unsigned, unsigned, double, double, double, double"),
        ("glMapBufferRange", "void *, unsigned, intptr_t, size_t, unsigned"),
        ("glGetStringi", "const char *, unsigned, unsigned"),
        # Unlike its core twin, this has a count.
        ("glVertexPointerEXT", "void, int, unsigned, unsigned, unsigned, const void *"),
    ],
)
def test_any_function_is_declared(name, types):
    found = ", ".join(declarations([name])[name])
    assert found.replace("unsigned", "int") == types.replace("unsigned", "int")


def test_the_worker_imports_no_numpy_and_pyopengl_loads_no_library():
    script = (
        f"import json, sys, {WORKER}.__main__, {WORKER}.egl\n"
        f"from {WORKER} import bindings, libraries\n"
        "for name in 'glClear eglInitialize glClearColorx OSMesaMakeCurrent'.split():\n"
        "    bindings.declaration(name)\n"
        "print(json.dumps(['numpy' in sys.modules, libraries.driver_files(set(), '', [])]))"
    )
    assert json.loads(run([sys.executable, "-c", script]).stdout) == [False, []]


def reply_to(session, calls):
    scene = Scene("gl", (call("glPointSize", 1.0),))
    job = make_job(scene, session.limits["gl"], fresh=True)
    worker = WorkerProcess(session.driver)
    try:
        worker.send(job._replace(body=list(calls)), 1)
        return [worker.receive(60) for _ in range(3)][-1][0]
    finally:
        worker.end()


def test_the_driver_sees_bad_arguments_and_keeps_its_errors(llvmpipe):
    calls = Calls(llvmpipe.limits["gl"])
    calls.add("glPointSize", -1.0)
    calls.add("glPointSize", 2.0)
    calls.blame(0)
    calls.add("glGetFloatv", 0xFFFF, Out(1, "f"))
    calls.blame(1)
    assert reply_to(llvmpipe, calls).errors == {0: [GL.INVALID_VALUE], 1: [GL.INVALID_ENUM]}


def test_lists_of_pointers_and_mapped_buffers(llvmpipe, tmp_path):
    calls, shader = Calls(llvmpipe.limits["gl"]), Name("shader")
    compile_status, map_read_bit = 0x8B81, 1
    calls.add("glCreateShader", GL.FRAGMENT_SHADER, result=shader)
    calls.add("glShaderSource", shader, 2, Pointers((Text("void main() "), Text("{}"))), None)
    calls.add("glCompileShader", shader)
    calls.add("glGetShaderiv", shader, compile_status, Out(0, "i"))
    calls.add("glBindBuffer", GL.ARRAY_BUFFER, calls.generate("glGenBuffers", "buffer"))
    calls.add("glBufferData", GL.ARRAY_BUFFER, 12, block([1.5, 2.5, 9], "f"), GL.STATIC_DRAW)
    for key, length in ((1, 8), (2, 800)):
        room = Out(key, "f", 2, mapped=True)
        calls.add("glMapBufferRange", GL.ARRAY_BUFFER, 4, length, map_read_bit, result=room)
        calls.add("glUnmapBuffer", GL.ARRAY_BUFFER)
    assert reply_to(llvmpipe, calls).values == {0: (1,), 1: (2.5, 9), 2: ()}

    source = Source()
    for function, args, _, result in calls[:8]:
        source.call(function, args, result)
        if function == "glGetShaderiv":
            source.statements.append("wrong |= room.i[0] != 1;")
    source.statements.append("wrong |= room.f[0] != 2.5 || room.f[1] != 9;")
    text = render(Scene("gl", ()), llvmpipe.limits["gl"], source, [], llvmpipe.driver, "r.c")
    (tmp_path / "r.c").write_text(text)
    built = run([needs.program("gcc"), "-Wall", "-Werror", "r.c", "-ldl"], cwd=tmp_path)
    assert built.returncode == 0, built.output
    assert run(["./a.out"], cwd=tmp_path, **llvmpipe.driver.variables()).returncode == 0
