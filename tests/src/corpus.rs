//! Real Lua and Python files from the system, and the verdicts of their own compilers.
