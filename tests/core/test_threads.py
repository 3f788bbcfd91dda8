"""Threads and forks. Each script has a process of its own, which may hang or crash."""

import os
import subprocess
import sys
import textwrap

import pytest

from support import ROOT, write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork")


def output_of(*parts, **env):
    done = subprocess.run(
        [sys.executable, write("script.py", "".join(map(textwrap.dedent, parts)))],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests")} | env,
        timeout=240,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_an_interrupted_compilation_leaves_nothing_for_the_collector_to_free_twice(tmp_path):
    script = """
    import gc, heurkit, llvmlite.binding, toys

    def interrupt(*_):
        raise KeyboardInterrupt

    def attempt():
        try:
            heurkit.run(toys.config())
        except KeyboardInterrupt as error:
            cycle = error  # this frame holds the error, whose traceback holds this frame
            print("interrupted")

    llvmlite.binding.TargetMachine.emit_object = interrupt
    gc.disable()
    attempt()
    gc.collect()
    """
    assert output_of(script, HEURKIT_CACHE=str(tmp_path / "cache")) == ["interrupted"]


FORKS = """
import faulthandler, gc, os, sys, threading, time, warnings
import heurkit

heurkit._locks._IMPORT_SECONDS = 1000  # no fork here may get through by giving up
reached, forking = threading.Event(), threading.Event()
os.register_at_fork(before=forking.set)
parent = os.getpid()

def linger():
    '''Keep the first thread that comes here until a fork has begun, and a little longer.'''
    if os.getpid() == parent and not reached.is_set():
        reached.set()
        forking.wait()
        time.sleep(0.1)

def lingering(function):
    return lambda *arguments, **options: (linger(), function(*arguments, **options))[1]

def solve(**tables):
    import toys
    return heurkit.run(toys.config(**tables)).cost

def fork_during(work, in_child=solve):
    reached.clear(), forking.clear()
    thread = threading.Thread(target=work)
    thread.start()
    assert reached.wait(100)
    if not (child := os.fork()):
        faulthandler.dump_traceback_later(60, exit=True)
        answers = []  # from a second new thread, since the first inherits the id of the lost one
        threading.Thread(target=time.sleep, args=(100,), daemon=True).start()
        (own := threading.Thread(target=lambda: answers.append(in_child()))).start()
        own.join()
        print(work.__name__, *answers, gc.isenabled(), flush=True)
        os._exit(0)
    os.waitpid(child, 0)
    thread.join()
"""


def test_a_forked_child_solves_whatever_another_thread_was_doing():
    script = """
    def importing():
        def hook(event, arguments):
            if event == "import" and arguments[0] == "heurkit._search.job":
                linger()
        sys.addaudithook(hook)
        heurkit.run

    def compiling():
        import llvmlite.binding as llvm
        llvm.create_mcjit_compiler = lingering(llvm.create_mcjit_compiler)
        solve()

    def calibrating():
        class Slow(heurkit.Schedule):
            def prepare(self, calibration):
                linger()
            def value(self, progress):
                return 1.0
        solve(temperature=Slow())

    def freeing_llvm_objects():
        import llvmlite.binding as llvm
        llvm.ffi.register_lock_callback(linger, lambda: None)
        llvm.create_context().close()

    def solve_another():
        import toys
        return solve(neighborhoods=[toys.Step()] * 2)

    fork_during(importing)
    fork_during(compiling)
    fork_during(calibrating)
    fork_during(freeing_llvm_objects, solve_another)
    """
    works = "importing", "compiling", "calibrating", "freeing_llvm_objects"
    assert output_of(FORKS, script) == [f"{work} 0.0 True" for work in works]


def test_a_forked_child_can_use_numba_and_collects_garbage():
    script = """
    import attrs, numpy as np
    from numba.core.compiler_lock import global_compiler_lock

    @attrs.frozen
    class Sorted(heurkit.Neighborhood):
        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] -= np.sort(solution.values)[0] > 0

    def solve_by_numba():
        return solve(neighborhoods=[Sorted()])

    def compiling_by_numba():
        disable = gc.disable
        gc.disable = lambda: (disable(), linger())
        solve_by_numba()

    def compiling_other_code():
        with global_compiler_lock:
            linger()

    def solve_under_that_lock():
        with global_compiler_lock:
            return solve_by_numba()

    fork_during(compiling_by_numba, solve_by_numba)
    fork_during(compiling_other_code, solve_under_that_lock)
    """
    works = "compiling_by_numba", "compiling_other_code"
    assert output_of(FORKS, script) == [f"{work} 0.0 True" for work in works]


def test_a_program_that_runs_in_an_import_can_fork_from_another_thread():
    program = """
    import os, threading

    def fork():
        if not (child := os.fork()):
            os._exit(0)
        print(os.waitpid(child, 0)[1])

    (thread := threading.Thread(target=fork)).start()
    thread.join()
    """
    write("program.py", program)
    script = """
    import heurkit
    heurkit._locks._IMPORT_SECONDS = 1000
    import program
    """
    assert output_of(script) == ["0"]


def test_a_warning_is_not_lost_while_another_thread_compiles():
    script = """
    import ast, attrs, toys
    from heurkit._search.job import Job

    @attrs.frozen
    class Plain(heurkit.Neighborhood):
        def propose(self, solution, rng):
            solution.values[0] -= 1

    @attrs.frozen
    class Late(heurkit.Neighborhood):
        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] -= 1

    def compile_and_let_another_begin(job, compile=Job.compile):
        Job.compile = compile
        found = compile(job)
        ast.parse = lingering(ast.parse)
        threading.Thread(target=solve, kwargs={"neighborhoods": [Late()]}).start()
        assert reached.wait(100)
        forking.set()
        return found

    Job.compile = compile_and_let_another_begin
    warnings.showwarning = lambda message, category, *_: print(category.__name__)
    solve(neighborhoods=[Plain()])
    """
    assert output_of(FORKS, script) == ["PlainPythonWarning"]
