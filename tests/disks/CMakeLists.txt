halfword_test(disks_test SOURCES cckd_image_test.cpp volume_builder_test.cpp LIBRARIES hw_disks hw_volumes)
