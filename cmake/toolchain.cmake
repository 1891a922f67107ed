# Finds the toolchain: LLVM 19, and the headers and libraries that the build's compiler uses.
# Operators are compiled and exported with the same ones; jit/toolchain.hpp reads the record.

file(REAL_PATH ${CMAKE_CXX_COMPILER} compiler)
cmake_path(GET compiler PARENT_PATH compiler_folder)
cmake_path(GET compiler_folder PARENT_PATH compiler_root)
find_path(COEVO_LLVM_ROOT lib/libLLVM-19.so
    PATHS ${compiler_root} ${CMAKE_PREFIX_PATH} /usr/lib/llvm-19 NO_DEFAULT_PATH
    DOC "Where LLVM, Clang and lld 19 are installed")
if(NOT EXISTS ${COEVO_LLVM_ROOT}/include/clang/Frontend/CompilerInstance.h)
    message(FATAL_ERROR "The libraries and headers of LLVM and Clang 19 were not found. ./dev build "
        "installs them; -DCOEVO_LLVM_ROOT=FOLDER names an installation of your own.")
endif()
find_library(COEVO_LLVM_LIBRARY LLVM-19 PATHS ${COEVO_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)
find_library(COEVO_CLANG_LIBRARY clang-cpp PATHS ${COEVO_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)

# A conda environment brings a C++ runtime that is newer than the machine's. Programs must find it
# whatever LD_LIBRARY_PATH says, and exported libraries, which leave it behind, carry their own.
if(IS_DIRECTORY ${COEVO_LLVM_ROOT}/conda-meta)
    set(COEVO_CONDA ON)
    set(cxx_runtime static)
    list(PREPEND CMAKE_PREFIX_PATH ${COEVO_LLVM_ROOT})
    list(APPEND CMAKE_INSTALL_RPATH ${COEVO_LLVM_ROOT}/lib)
    set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
    add_link_options(-L${COEVO_LLVM_ROOT}/lib LINKER:--disable-new-dtags)
    # Before glibc 2.34 these are libraries of their own.
    link_libraries(-pthread ${CMAKE_DL_LIBS} rt)
else()
    set(COEVO_CONDA OFF)
    set(cxx_runtime shared)
endif()

# Libraries that are only headers need no declaration, wherever they are installed.
foreach(prefix ${CMAKE_PREFIX_PATH})
    include_directories(SYSTEM ${prefix}/include)
endforeach()

set(clang_resources ${COEVO_LLVM_ROOT}/lib/clang/19)
set(record "clang ${COEVO_LLVM_ROOT}/bin/clang\nclang_resources ${clang_resources}\n")
foreach(folder ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
    # A compiler's own headers suit no other compiler.
    if(EXISTS ${folder}/immintrin.h)
        set(folder ${clang_resources}/include)
    endif()
    string(APPEND record "headers ${folder}\n")
endforeach()
foreach(folder ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    string(APPEND record "libraries ${folder}\n")
    if(EXISTS ${folder}/crtbeginS.o AND folder MATCHES "/([0-9]+)[.0-9]*$")
        set(gcc_version ${CMAKE_MATCH_1})
    endif()
endforeach()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} "-###" -x c++ /dev/null ERROR_VARIABLE commands)
if(commands MATCHES "\"--sysroot=([^\"]+)\"")
    string(APPEND record "sysroot ${CMAKE_MATCH_1}\n")
endif()

if(COEVO_CONDA)
    set(COEVO_TOOLCHAIN_PACKAGES "clangxx=19, libstdcxx-devel_linux-64=${gcc_version}")
else()
    set(COEVO_TOOLCHAIN_PACKAGES
        "libc6-dev, libclang-common-19-dev, libgcc-${gcc_version}-dev, libstdc++-${gcc_version}-dev")
endif()
string(APPEND record "cxx_runtime ${cxx_runtime}\npackages ${COEVO_TOOLCHAIN_PACKAGES}\n")

# Text, unlike a string in the program, can be relocated when a conda package is installed.
file(CONFIGURE OUTPUT ${COEVO_SHARE}/toolchain.txt CONTENT "${record}" @ONLY)
install(FILES ${COEVO_SHARE}/toolchain.txt DESTINATION share/coevo-jit)
