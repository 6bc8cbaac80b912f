"""Run the benchmarks: ``python -m benchmarks [NAME ...]``."""

import importlib
import pkgutil
import sys

import benchmarks

if __name__ == "__main__":
    found = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    names = [name for name in found if name not in ("__main__", "timing")]
    if set(sys.argv[1:]) - set(names):
        sys.exit(f"Choose from: {', '.join(names)}.")
    for name in sys.argv[1:] or names:
        module = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
        module.main()
