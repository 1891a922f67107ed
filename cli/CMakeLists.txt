file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
list(FILTER sources EXCLUDE REGEX /prebuild/main.cpp$)
add_executable(coevo-jit ${sources})
target_link_libraries(coevo-jit PRIVATE
    coevo_cluster coevo_compare coevo_engine coevo_export coevo_llm coevo_report)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
install(TARGETS coevo-jit)

add_subdirectory(prebuild)
get_property(needed GLOBAL PROPERTY COEVO_PROGRAM_NEEDS)
if(needed)
    add_dependencies(coevo-jit ${needed})
endif()
