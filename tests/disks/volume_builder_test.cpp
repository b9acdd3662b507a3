#include "tools/volumes/volume_builder.h"

#include <gmock/gmock.h>

#include "tests/disks/scratch.h"

namespace hw::volumes {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Volumes : public testing::Test {
 protected:
  void build(const std::string& manifest) {
    scratch.write("manifest.txt", manifest);
    build_volume(read_manifest(scratch / "manifest.txt").at(0), {scratch / ".", scratch / "."}, scratch / "v.cckd");
  }

  test::Scratch scratch;
};

TEST_F(Volumes, HerculesReadsMembersFromEveryDirectoryBlock) {
  for (int i = 0; i < 50; ++i) scratch.write("MY.LIB/M" + std::to_string(i), "MEMBER " + std::to_string(i) + "\n");
  build("volume TEST01 2314\ntext MY.LIB 800 10 5\n");
  EXPECT_THAT(scratch.run("dasdls v.cckd").output, HasSubstr("MY.LIB"));
  EXPECT_THAT(scratch.run("dasdcat -i v.cckd MY.LIB/M0:c").output, HasSubstr("MEMBER 0"));
  EXPECT_THAT(scratch.run("dasdcat -i v.cckd MY.LIB/M9:c").output, HasSubstr("MEMBER 9"));
}

TEST_F(Volumes, HerculesIplsTheWholeNucleus) {
  // BALR 1,0; L 2,10(,1); LPSW 0(2); the address of the PSW, which is the last doubleword.
  std::string nucleus("\x05\x10\x58\x20\x10\x0A\x82\x00\x20\x00\x00\x00\x00\x10\xFF\xF8", 16);
  nucleus.resize(0xFFFF8);
  scratch.write("nucleus.bin", nucleus + std::string("\x00\x0A\x00\x00\x00\x00\xAB\xCD", 8));
  build("volume TEST01 3380\nnucleus SYS1.NUCLEUS 18432 30\n");
  scratch.write("h.cnf", "ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\n0150 3380 v.cckd\n");
  scratch.write("h.rc", "ipl 150\npause 2\npsw\npause 1\nquit\n");
  EXPECT_THAT(scratch.run("HERCULES_RC=h.rc timeout -s KILL 20 hercules -d -f h.cnf").output, HasSubstr("0000ABCD"));
}

TEST_F(Volumes, AMistakeInTheManifestNamesItsLine) {
  EXPECT_THAT([&] { build("volume A 3380\nzeros B 4096 1 7\n"); },
              ThrowsMessage<std::runtime_error>(HasSubstr("manifest.txt:2: unexpected 7")));
}

TEST_F(Volumes, ADataSetThatOverflowsLeavesNoVolume) {
  scratch.write("nucleus.bin", std::string(100000, 'x'));
  EXPECT_THAT([&] { build("volume A 3380\nnucleus BIG 18432 1\n"); },
              ThrowsMessage<std::runtime_error>(HasSubstr("BIG: the data needs more tracks")));
  EXPECT_FALSE(std::filesystem::exists(scratch / "v.cckd"));
}

}  // namespace
}  // namespace hw::volumes
