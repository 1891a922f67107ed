coevo_library(coevo_runtime HOT SOURCES pacer.cpp runtime.cpp turns.cpp)
coevo_library(coevo_components SOURCES components.cpp LINKS coevo_core)
coevo_subfolders(*)
coevo_subfolders(*/search)

coevo_libraries(parts coevo_env_)
coevo_libraries(kernels coevo_kernels_)
coevo_library(coevo_env SOURCES problems.cpp LINKS ${parts} ${kernels} coevo_runtime coevo_core)

# Operators call kernels that nothing else refers to, so a program keeps and exports them all.
target_link_options(coevo_env INTERFACE -rdynamic)
foreach(library ${kernels} coevo_runtime)
    target_link_options(coevo_env INTERFACE
        "LINKER:--whole-archive,$<TARGET_FILE:${library}>,--no-whole-archive")
endforeach()
