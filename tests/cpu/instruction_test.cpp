// Most values are the worked examples of the Principles of Operation, or follow from its definitions.
#include "tests/cpu/bench.h"

namespace hw {
namespace {

using General = Bench;

TEST_F(General, AddOverflowStoresTheResultBeforeItInterrupts) {
  cpu.gpr[1] = 0x7FFFFFFF;
  cpu.gpr[2] = 1;
  run("1A12", ec_mode | Doubleword{Psw::fixed_overflow_mask} << 40);
  EXPECT_EQ(check(), ProgramCheck::fixed_overflow);
  EXPECT_EQ(cpu.gpr[1], 0x80000000);
  EXPECT_EQ(check_address(), origin + 2);
}

TEST_F(General, SubtractLogicalOfEqualsIsZeroWithCarry) {
  run("1F12");
  EXPECT_EQ(cc(), 2);
}

TEST_F(General, RemainderHasTheSignOfTheDividend) {
  cpu.set_pair(2, -2273);
  cpu.gpr[4] = 50;
  run("1D24");
  EXPECT_EQ(cpu.gpr[2], Word(-23));
  EXPECT_EQ(cpu.gpr[3], Word(-45));
}

TEST_F(General, MostNegativeDividendIsADivideException) {
  cpu.set_pair(2, 0x8000000000000000);
  cpu.gpr[4] = -1;
  run("1D24");
  EXPECT_EQ(check(), ProgramCheck::fixed_divide);
}

TEST_F(General, ShiftLeftOverflowsWhenAZeroLeavesANegativeNumber) {
  cpu.gpr[1] = cpu.gpr[2] = -1;
  run("8B10001F");
  EXPECT_EQ(cc(), 1);
  run("8B200020");
  EXPECT_EQ(cc(), 3);
  EXPECT_EQ(cpu.gpr[2], 0x80000000);
}

TEST_F(General, BalLinksWithLengthAndCodeButBasDoesNot) {
  run("0510 0D20 4530F008", ec_mode | 0x0000200000000000);
  EXPECT_EQ(cpu.gpr[1], 0x60001002);
  EXPECT_EQ(cpu.gpr[2], 0x00001004);
  EXPECT_EQ(cpu.gpr[3], 0xA0001008);
}

TEST_F(General, ExecuteModifiesItsTargetAndLinksPastItself) {
  put(0x400, "0500");
  cpu.gpr[1] = 0x30;
  run("44100400");
  EXPECT_EQ(cpu.gpr[3], 0x80001004);
  run("4400F000");
  EXPECT_EQ(check(), ProgramCheck::execute);
}

TEST_F(General, MoveWithOverlapPropagates) {
  put(0x7FC, "C1C2");
  run("D20507FE07FC");
  EXPECT_EQ(get(0x7FC, 8), "C1C2C1C2C1C2C1C2");
}

TEST_F(General, MoveLongPadsAndRefusesDestructiveOverlap) {
  put(0x400, "C1C2");
  cpu.set_pair(2, 0xFF0007FF00000004);
  cpu.set_pair(4, 0x0000040040000002);
  run("0E24");
  EXPECT_EQ(get(0x7FF, 5), "C1C2404000");
  EXPECT_EQ(cc(), 2);
  EXPECT_EQ(cpu.pair(2), 0x0000080300000000);
  EXPECT_EQ(cpu.pair(4), 0x0000040240000000);
  cpu.set_pair(2, 0x0000040100000004);
  cpu.set_pair(4, 0x0000040000000004);
  run("0E24");
  EXPECT_EQ(cc(), 3);
}

TEST_F(General, InsertUnderMaskTestsTheFirstInsertedBit) {
  put(0x400, "8001");
  cpu.gpr[1] = 0x11223344;
  run("BF150400");
  EXPECT_EQ(cpu.gpr[1], 0x11803301);
  EXPECT_EQ(cc(), 1);
}

TEST_F(General, CompareAndSwapLoadsOnAMismatch) {
  put(0x400, "00000007");
  cpu.gpr[2] = 9;
  run("BA120400");
  EXPECT_EQ(cc(), 1);
  run("BA120400");
  EXPECT_EQ(get(0x400, 4), "00000009");
}

using Decimal = Bench;

TEST_F(Decimal, AddsUnlikeSigns) {
  put(0x400, "38460D 0012345C");
  run("FA2204000404");
  EXPECT_EQ(get(0x400, 3), "26115D");
  EXPECT_EQ(cc(), 1);
}

TEST_F(Decimal, OverflowKeepsTheSignOfAZeroResult) {
  put(0x400, "9D1D");
  run("FA0004000401");
  EXPECT_EQ(get(0x400, 1), "0D");
  EXPECT_EQ(cc(), 3);
}

TEST_F(Decimal, DivideLeavesQuotientAndRemainder) {
  put(0x400, "01234567 8C 321D");
  run("FD4104000405");
  EXPECT_EQ(get(0x400, 5), "38460D018C");
}

TEST_F(Decimal, ShiftRightRounds) {
  put(0x400, "012396 0C");
  run("F0350400003E");
  EXPECT_EQ(get(0x400, 4), "0001240C");
}

TEST_F(Decimal, BadSignIsADataException) {
  put(0x400, "12");
  run("F90004000400");
  EXPECT_EQ(check(), ProgramCheck::data);
}

TEST_F(Decimal, EditAndMarkFindsTheFirstDigitAndBlanksCreditForPlus) {
  put(0x400, "4020206B2020214B202040C3D9");
  put(0x500, "0257426C");
  run("DF0C04000500");
  EXPECT_EQ(get(0x400, 13), "4040F26BF5F7F44BF2F6404040");
  EXPECT_EQ(cpu.gpr[1], 0x402);
  EXPECT_EQ(cc(), 2);
}

}  // namespace
}  // namespace hw
