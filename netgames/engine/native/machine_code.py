"""From LLVM's instructions to machine code, for the processor that numba would compile for."""

import threading
from typing import Any

from llvmlite import binding, ir
from numba.core import config
from numba.core.codegen import get_host_cpu_features

from netgames.compiled import compiling

_ONE_AT_A_TIME = threading.Lock()
_SETTINGS: Any = config  # numba sets its attributes as it loads


class MachineCode:
    """The function `run` of a module. Its address is good for as long as this object lives."""

    def __init__(self, module: ir.Module) -> None:
        with _ONE_AT_A_TIME, compiling(self):
            machine = _target_machine()
            module.triple, module.data_layout = machine.triple, str(machine.target_data)
            parsed = binding.parse_assembly(str(module), binding.create_context())
            parsed.verify()
            _optimize(parsed, machine)
            self._engine = binding.create_mcjit_compiler(parsed, machine)
            self._engine.finalize_object()
            self.address: int = self._engine.get_function_address("run")


def _target_machine() -> binding.TargetMachine:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    name = binding.get_host_cpu_name() if _SETTINGS.CPU_NAME is None else _SETTINGS.CPU_NAME
    features = get_host_cpu_features() if _SETTINGS.CPU_FEATURES is None else _SETTINGS.CPU_FEATURES
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=2, jit=True)


def _optimize(module: binding.ModuleRef, machine: binding.TargetMachine) -> None:
    """The programs are written in vectors already, so their loops are left as they are."""
    options = binding.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = options.loop_interleaving = False
    passes = binding.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
