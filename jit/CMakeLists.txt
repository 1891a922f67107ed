file(GLOB compiler_sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_custom_command(OUTPUT source_digest.hpp DEPENDS ${compiler_sources} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DSOURCES=${compiler_sources}" -DOUTPUT=source_digest.hpp
        -P ${CMAKE_CURRENT_SOURCE_DIR}/source_digest.cmake)

coevo_library(coevo_jit SOURCES *.cpp
    LINKS coevo_core fmt::fmt ${COEVO_CLANG_LIBRARY} ${COEVO_LLVM_LIBRARY} ${CMAKE_DL_LIBS})
target_sources(coevo_jit PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/source_digest.hpp)
target_include_directories(coevo_jit PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(coevo_jit SYSTEM PRIVATE ${COEVO_LLVM_ROOT}/include)
# The time goes into LLVM's own libraries; optimising these files would only slow the build. LLVM's
# inline allocators poison memory under ASan, which its uninstrumented libraries do not expect.
set_source_files_properties(front_end.cpp syntax_rules.cpp back_end.cpp isolate.cpp meter.cpp
    work_costs.cpp carried_sums.cpp symbol_rules.cpp linked_object.cpp file_view.cpp source_map.cpp
    work_ledger.cpp
    PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")

coevo_resource(jit/include jit)
