"""The ways between plain code and lifted code: a call, and what that hands out."""
from __future__ import annotations

import inspect
import io
import threading
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from types import CodeType, FunctionType, MethodType, TracebackType

from .. import _core
from .._machine import lines
from .._machine.errors import EndOfRun, Fault, MachineError, NotProved, Refusal
from .._machine.machine import Machine, entered
from . import code, hooks, places, users
from .context import Value, running
from .loader import SETTLED
from .state import State

# Lifted code loads objects that other threads can reach, so one thread runs it at a time.
_turn = threading.RLock()


def current(name: str) -> Session:
    machine = entered()
    if machine is None:
        raise MachineError(f"{name} is lifted, and no machine is running in this thread. Call it "
                           "inside 'with bss.Machine():'")
    if not isinstance(machine._guest, Session):
        machine._guest = Session(machine)
    return machine._guest


def _without_ours(trace: TracebackType | None) -> TracebackType | None:
    """A traceback with the frames of this package left out."""
    frames = []
    while trace is not None:
        frames += [] if lines.is_ours(trace.tb_frame.f_code) else [trace]
        trace = trace.tb_next
    for frame in reversed(frames):
        trace = TracebackType(trace, frame.tb_frame, frame.tb_lasti, frame.tb_lineno)
    return trace


def _woken(function: FunctionType, /, *arguments: object, **keywords: object) -> object:
    """A function that lifted code has made is lifted on any machine that is entered."""
    if _core.lifting() or not entered():
        return function(*arguments, **keywords)
    return current(function.__name__).call(function, arguments, keywords)


class Awaited:
    def __init__(self, steps: Generator[object, object, object]) -> None:
        self._steps = steps

    def __await__(self) -> Generator[object, object, object]:
        return self._steps

    async def result(self) -> object:
        return await self


class Session:
    """The calls of lifted code on one machine."""

    def __init__(self, machine: Machine) -> None:
        self.state, self._depth = State(machine._core), 0
        self._made: dict[int, object] = {}  # by id, the objects that lifted code has handed out
        self._stubs: dict[FunctionType, CodeType] = {}  # the code of their methods between calls
        self._staying: set[int] | None = set()  # the arguments that stay loaded, or None for all

    def call(self, function: object, arguments: Sequence[object],
             keywords: Mapping[str, object]) -> object:
        """Its arguments are input."""
        def body() -> object:
            given, values = (list(map(state.as_input, x)) for x in (arguments, keywords.values()))
            return state.callee(state.as_input(function))(*given, **dict(zip(keywords, values)))

        state = self.state
        return self.run(body)

    def run(self, body: Callable[[], object]) -> object:
        """Calls it with the hooks at work. A refusal ends it, whatever handlers it has."""
        state = self.state
        state.core.need_running()
        _turn.acquire()
        self._depth += 1
        try:
            with running(state):
                if self._depth == 1:
                    state.begin()
                result = state.operand(body())
                hooks.need_no_refusal()
                return self._handed_out(result) if self._depth == 1 else result
        except BaseException as error:
            refused = state.refused or hooks.refusal_in(error, Fault)
            if isinstance(refused, Refusal):
                lines.name_place(refused)
            if refused and not isinstance(refused, (EndOfRun, NotProved)):
                state.core.refuse(type(refused)(*refused.args))
            raised = state.refused if state.refused and isinstance(error, Exception) else error
            raise raised.with_traceback(_without_ours(raised.__traceback__)) from raised.__cause__
        finally:
            self._depth -= 1
            try:
                if not self._depth:
                    self.start()
                    state.holdings.end(self._staying)
                    state.loader.forget()
            finally:
                _turn.release()

    def start(self) -> None:
        """The machine runs, and plain code has it."""
        with _turn:
            for function, stub in self._stubs.items():
                self.state.holdings.swap(function)
                function.__code__ = stub

    def stop(self) -> None:
        """The machine ends, and all is as it was."""
        self._staying = set()
        with _turn:
            try:
                self.state.holdings.end(self._staying, is_last=True)
            finally:
                self.state.holdings.release_functions()

    def _method(self, function: FunctionType, plain: FunctionType, /, *arguments: object,
                **keywords: object) -> object:
        """The methods of an object that lifted code has made are lifted too."""
        is_entered = getattr(entered(), "_guest", None) is self
        if is_entered and not _core.lifting() and arguments and id(arguments[0]) in self._made:
            return self.call(function if not self._depth else plain, arguments, keywords)
        return plain(*arguments, **keywords)

    def _wake_methods(self, kind: type) -> None:
        for base in filter(users.is_users, kind.__mro__):
            for member in list(vars(base).values()):
                parts = [getattr(member, x, None) for x in ("fget", "fset", "func", "__func__")]
                for function in map(users.undecorated, (member, *parts)):
                    if isinstance(function, FunctionType) and function not in self._stubs:
                        self._wake(function)

    def _wake(self, function: FunctionType) -> None:
        if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
            return
        if code.is_born(function):
            if function.__code__.co_filename != code.__file__:  # else it has its stub
                own = code.copy_of(function, function.__code__)
                function.__code__ = code.stub(function, partial(_woken, own), _core.BORN)
        elif function in self.state.holdings.functions:
            plain = code.copy_of(function, self.state.holdings.functions[function])
            self._stubs[function] = code.stub(function, partial(self._method, function, plain))

    def _resumed(self, steps: Value) -> Generator[object, object, object]:
        """Each step of an iterator or a coroutine is a call of lifted code."""
        def step(name: str, sent: object) -> object:
            return getattr(steps, name)(sent) if hasattr(steps, name) else next(steps)

        name, sent = "send", None
        while True:
            try:
                value = self.call(step, (name, sent), {})
            except StopIteration as end:
                return end.value
            try:
                name, sent = "send", (yield value)
            except GeneratorExit:
                raise
            except BaseException as error:
                if not hasattr(steps, "throw"):
                    raise
                name, sent = "throw", error

    def _handed_out(self, result: object) -> object:
        """Prepares what plain code can reach from the result, so that it goes on as lifted code."""
        met, holdings, seen = self.state.met, self.state.holdings, {}
        waiting: list[object] = []

        def shown(x: object) -> object:
            if type(x) in SETTLED or hasattr(x, "_machine"):
                return x
            if id(x) not in seen:
                seen[id(x)] = x, prepared(x)
            return seen[id(x)][1]

        def prepared(x: Value) -> object:
            if isinstance(x, tuple):
                parts = list(map(shown, x))
                return x if places.are_same(parts, x) else tuple.__new__(type(x), parts)
            if inspect.iscoroutine(x) or isinstance(x, Iterator) and not (
                    places.is_record(x) or isinstance(x, io.IOBase) or id(x) in met):
                self._staying, steps = None, self._resumed(x)
                return Awaited(steps).result() if inspect.iscoroutine(x) else steps
            if type(x) in (list, dict) and holdings.is_variable(x):
                x = x.copy()  # the variable itself is about to become plain again
            elif isinstance(x, (MethodType, partial)):
                shown(x.__self__ if isinstance(x, MethodType) else (x.func, x.args))
            elif isinstance(x, FunctionType) and code.is_born(x):
                self._wake(x)
            elif users.is_users(type(x)) and id(x) not in met:
                self._made[id(x)] = x
                self._wake_methods(type(x))
            waiting.append(x)
            return x

        result = shown(result)
        while waiting:
            for place in places.places_in(waiting.pop()):
                if not holdings.is_variable(place.owner):
                    place.set(list(map(shown, place.get())))
                    if self._staying is not None and place.key in holdings.held:
                        self._staying.add(id(place.owner))
        return result
