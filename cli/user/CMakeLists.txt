coevo_library(coevo_cli_user SOURCES *.cpp
    LINKS coevo_cli_engine coevo_jit coevo_sandbox coevo_env coevo_core)
