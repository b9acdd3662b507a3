add_library(hw_disks STATIC cckd_image.cpp file_space.cpp image_file.cpp track.cpp)
target_link_libraries(hw_disks PRIVATE fmt::fmt ZLIB::ZLIB)
