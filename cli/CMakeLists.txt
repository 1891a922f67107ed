coevo_subfolders(*)

coevo_libraries(parts coevo_cli_)
coevo_libraries(baselines coevo_bench_)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
coevo_library(coevo_cli SOURCES ${sources}
    LINKS ${parts} ${baselines} coevo_env coevo_llm coevo_jit coevo_sandbox coevo_core)

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
add_executable(coevo-jit main.cpp ${commands})
target_link_libraries(coevo-jit PRIVATE coevo_cli)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
install(TARGETS coevo-jit)

get_property(needed GLOBAL PROPERTY COEVO_PROGRAM_NEEDS)
if(needed)
    add_dependencies(coevo-jit ${needed})
endif()
