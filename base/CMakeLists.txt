find_library(NETTLE_LIBRARY nettle REQUIRED)
coevo_library(coevo_base SOURCES *.cpp LINKS fmt::fmt Threads::Threads ${NETTLE_LIBRARY})
