cmake_minimum_required(VERSION 3.16)
project(watch CXX)

find_package(throng REQUIRED)
add_executable(watch watch.cpp)
target_link_libraries(watch PRIVATE throng::throng)
