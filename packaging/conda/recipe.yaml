# rattler-build build --recipe packaging/conda --channel conda-forge --output-dir FOLDER
package:
  name: coevo-jit
  version: 0.1.0

source:
  path: ../..

build:
  skip: not (linux and x86_64)
  script:
    - >-
      cmake -S . -B build-package -G Ninja -DCMAKE_BUILD_TYPE=Release -DCOEVO_TESTS=OFF
      -DCMAKE_C_COMPILER="$PREFIX/bin/clang-19" -DCMAKE_CXX_COMPILER="$PREFIX/bin/clang++-19"
      -DCMAKE_PREFIX_PATH="$PREFIX" -DCMAKE_INSTALL_PREFIX="$PREFIX"
    - cmake --build build-package --parallel "$CPU_COUNT" --target coevo-jit
    - cmake --install build-package

requirements:
  build:
    - cmake
    - ninja
    - pkg-config
  # The compiler is here and not above, since the installed program goes on using its headers.
  host:
    - clangxx 19.*
    - clangdev 19.*
    - lld 19.*
    - llvmdev 19.*
    - libgcc-devel_linux-64 14.*
    - libstdcxx-devel_linux-64 14.*
    - sysroot_linux-64 2.28.*
    - benchmark
    - cli11
    - fmt 12.*
    - libcurl
    - libseccomp
    - libsqlite
    - nanoflann 1.*
    - nettle
    - nlohmann_json
    - openmpi
    - simdjson
    - tomlplusplus
    - zlib
    - zstd
  run:
    - __glibc >=2.28
    - clangxx 19.*
    - libclang-cpp19.1
    - libgcc >=14
    - libstdcxx >=14
    - sysroot_linux-64 2.28.*
    - ${{ pin_compatible("benchmark", upper_bound="x.x.x") }}
    - ${{ pin_compatible("libseccomp", upper_bound="x") }}
    # Their folders are named after their versions, and the build records those.
    - ${{ pin_compatible("libgcc-devel_linux-64", upper_bound="x.x.x") }}
    - ${{ pin_compatible("libstdcxx-devel_linux-64", upper_bound="x.x.x") }}

tests:
  - files:
      source:
        - packaging/try.sh
        - packaging/try_libraries.py
    requirements:
      run:
        - python
    script:
      - export XDG_CACHE_HOME="$PWD/cache"
      - sh packaging/try.sh coevo-jit
      - python packaging/try_libraries.py

about:
  summary: Co-evolves search operators in C++ for coupled problems
  license: MIT
  license_file: LICENSE
