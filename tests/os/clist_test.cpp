#include <gmock/gmock.h>

#include <deque>
#include <random>

#include "os/clist/interpreter.h"

namespace os::clist {
namespace {

using testing::HasSubstr;

// Records the output, with commands behind > and errors behind !. The command FAIL ends with code 8, and PA1 is
// interrupted by an attention. The only file is F.
class System final : public Environment {
 public:
  void write(std::string_view text, bool ends_line) override { output += join({text, ends_line ? "\n" : ""}); }
  void report(std::string_view error) override { write(join({"!", error}), true); }
  Result<std::string> read(bool) override {
    if (typed.empty()) return end_of_data();
    auto line = typed.front();
    typed.pop_front();
    return line;
  }
  std::optional<std::string> prompt(std::string_view) override {
    return typed.empty() ? std::nullopt : std::optional(*read(false));
  }
  Surroundings surroundings() override {
    return {{std::string_view("ANNE"), foreground, {1984, 349, 12, 14, 9, 5, 7}, 0, 0}, "DEPT", 24, 80};
  }
  Result<File> open_file(std::string_view ddname, Access) override {
    position = 0;
    return ddname == "F" ? Result<File>(File{}) : Error{};
  }
  Result<std::string> get(const File&) override {
    return position < records.size() ? Result<std::string>(records[position++]) : end_of_data();
  }
  Result<> put(const File&, std::string_view record, bool in_place) override {
    (in_place ? records[position - 1] : records.emplace_back()) = record;
    return Done{};
  }
  Result<> close_file(const File&) override { return Done{}; }
  std::string data_set_state(std::string_view) override { return "OK"; }
  unsigned list_data_set(std::string_view, std::vector<Setting>&) override { return 16; }

  // The source's lines end in semicolons.
  std::string run(std::string_view source, std::string_view arguments = {}) {
    std::vector<Line> lines;
    for (auto& text : words(source, ";")) lines.push_back({static_cast<unsigned>(lines.size() + 1), text});
    auto program = compile(lines);
    if (!program) return "!" + program.error().text;
    Invocation invocation;
    invocation.title = "T";
    Interpreter interpreter(family, *program, invocation);
    if (auto bound = interpreter.bind(arguments); !bound) return "!" + bound.error().text;
    for (;;) {
      auto command = interpreter.next_line(Use::Command);
      if (command.at_end() || (std::exchange(attention, false) && !interpreter.take_attention())) break;
      if (!command || command->empty()) continue;
      write(">" + *command, true);
      attention = *command == "PA1";
      interpreter.command_ended(*command == "FAIL" ? 8 : 0);
    }
    code = interpreter.ending().code;
    std::ranges::replace(output, '\n', ';');
    return std::exchange(output, {});
  }

  std::deque<std::string> typed;
  std::vector<std::string> records;
  bool foreground = true;
  std::uint32_t code = 0;

 private:
  std::string output;
  std::size_t position = 0;
  bool attention = false;
  Family family{*this, attention};
};

std::string run(std::string_view source, std::string_view arguments = {}) { return System().run(source, arguments); }

TEST(Clist, ProcBindsPositionalsDefaultsAndAbbreviatedKeywords) {
  constexpr auto source = "PROC 1 NAME SIZE(5) SIDE() QUIET;WRITE &NAME/&SIZE/&SIDE/&QUIET";
  EXPECT_EQ(run(source, "a"), "A/5//;");
  EXPECT_EQ(run(source, "A Q SIZ(7),SID('IT''S, ) ON')"), "A/7/IT'S, ) ON/QUIET;");
  EXPECT_EQ(run(source), "!MISSING POSITIONAL PARAMETER NAME");
  EXPECT_EQ(run(source, "A LOUD"), "!INVALID KEYWORD, LOUD");
  EXPECT_EQ(run(source, "A SI(1)"), "!AMBIGUOUS KEYWORD, SI(1)");
  System asked;
  asked.typed = {"", "b", "9"};
  EXPECT_EQ(asked.run(source, ""), "B/5//;");
  EXPECT_EQ(asked.run(source, "C SIZE"), "C/9//;");
}

TEST(Clist, TextsAfterSubstitution) {
  const std::pair<const char*, const char*> cases[] = {
      {"SET &A = 2+3*4**2-(9//5)/2;WRITE &A &EVAL(-7/2) 1+1", "48 -3 1+1"},
      {"WRITE &EVAL(2**-1) &EVAL(-2147483648) &EVAL(007) &EVAL(5 - -3) &EVAL((4))", "1 -2147483648 7 8 4"},
      {"SET A = &STR(1+1/*);SET B = &A;WRITE &B &LENGTH(&B)", "1+1/* 5"},
      {"SET A EQ &STR(2*4);SET B = &A;SET C = &STR(&A);WRITE &B &C", "8 2*4"},
      {"SET A = X;SET B = Y;WRITE &SYSUID..&A.1 Q&A&B", "ANNE.X1 QXY"},
      {"SET X = 5;SET A = &STR(&&X);WRITE &A &NRSTR(&A) &&A &NRSTR(&&A) & &&", "5 &X &A &&A & &"},
      {"SET I = 2;SET &ROW&I = TWO;SET V = &&ROW&I;SET P = &&ROW;WRITE &V &P&I", "TWO TWO"},
      {"SET N = K;SET &&N = 4;WRITE &K", "4"},
      {"SET Y = 3;SET X = &&Y;SET Z = &&X;WRITE &SYSNSUB(0,&Z) &SYSNSUB(2,&Z) &SYSNSUB(2,&&Y) &Z", "&Z &Y 3 3"},
      {"SET X = &&Y;SET &SYSSCAN = 1;WRITE &X;SET &SYSSCAN = 0;WRITE &STR(&X)", "&Y;&STR(&X)"},
      {"WRITE &LENGTH(007) &LENGTH(&STR(007)) &LENGTH(99+1) &LENGTH() &LENGTH(&STR( ))", "1 3 3 0 1"},
      {"WRITE &DATATYPE(1+2) &DATATYPE(-4) &DATATYPE(1A) &DATATYPE() &DATATYPE(A-B)", "NUM NUM CHAR CHAR CHAR"},
      {"WRITE &SUBSTR(2,ABC)&SUBSTR(1+1:&LENGTH(A,CD),A,CD)", "B,CD"},
      {"SET L = &STR((;SET R = );WRITE &L&STR(&R)&SUBSTR(1,&R&L)", "())"},
      {"WRITE &SYSINDEX(B,ABAB) &SYSINDEX(B,ABAB,3) &SYSINDEX(Z,AB) &SYSINDEX(&STR(,),&STR(A,1))", "2 4 0 2"},
      {"WRITE Up &SYSLC(D#1);CONTROL ASIS;WRITE Up &syscaps(up)", "UP d#1;Up UP"},
      {"SET D = &SYSDATE;WRITE &D &SYSTIME &SYSJDATE &SYS4SDATE", "12/14/84 09:05:07 84.349 1984/12/14"},
      {"WRITE &SYSPREF &SYSENV &SYSNEST &SYSSCAN &SYSMSG;X 1;TIME;WRITE &SYSPCMD", "DEPT FORE NO 16 ON;>X 1;>TIME;X"},
      {"SET SYSCPU = MINE;WRITE &SYSCPU", "MINE"},
      {"SET A = 1 /* ONE */ + 2 /* OPEN;IF 1 = 1 /* SO */ THEN WRITE &A /* SHOWN */", "3 /* SHOWN */"},
      {"SET A = THIS AND THAT OR (THE OTHER);SET B = *;WRITE &A&B", "THIS AND THAT OR (THE OTHER)*"},
      {"WRITENR RED;WRITENR GREEN/;WRITE BLUE;WRITE GREY", "REDGREEN/BLUE;GREY"},
      {"FAIL;WRITE &LASTCC;WRITE &LASTCC &MAXCC;SET MAXCC = 1;WRITE &MAXCC", ">FAIL;8;0 8;1"},
  };
  for (const auto& [source, output] : cases) EXPECT_EQ(run(source), join({output, ";"})) << source;
}

TEST(Clist, NumbersCompareByValueAndAndBindsTighterThanOr) {
  for (auto* condition : {"10 > 9",
                          "007 EQ 7",
                          "B GT AB",
                          "1 \xAC= 2",
                          "1^=2",
                          "1 ^> 1",
                          "1=1 OR 1=2 AND 1=3",
                          "(1=2 | 2=2) && 3 NG 3",
                          "&NULL = ",
                          "&NULL EQ &STR( )",
                          "&NULL = AND 2 NL 2",
                          "(1+1)*2 = 4",
                          "((A = A))",
                          "A(B) NE A(C)",
                          "-1 < 0",
                          "&STR(A-B) = &STR(A-B)",
                          "1=1 OR 1/0=1",
                          "NE1 = NE1",
                          "&STR(OR) ne &STR(=)",
                          "* = *",
                          "1+1 NE X"}) {
    EXPECT_EQ(run(join({"IF ", condition, " THEN WRITE Y;ELSE WRITE N"})), "Y;") << condition;
  }
}

TEST(Clist, FlowOfControl) {
  const std::pair<const char*, const char*> cases[] = {
      {"SET I = 1;DO WHILE &I < 4;IF &I = 2 THEN DO;X;END; ;ELSE IF &I = 1 THEN WRITE A;ELSE WRITE B;SET I = &I+1;END",
       "A;>X;B;"},
      {"IF 1 = 2 THEN;WRITE ALWAYS", "ALWAYS;"},
      {"SET BACK = MID;GOTO L1;MID: WRITENR B;SET K = 2;GOTO L&K;L1: WRITENR A;GOTO &BACK;L2: WRITE C;EXIT", "ABC;"},
      {"DO &I = 1 TO 3;WRITENR &I;END;DO J = 9 TO 2 BY -3;WRITENR &J;END;WRITE /&I", "123963/4;"},
      {"DO I = 1 TO 9 WHILE &I < 3;WRITENR &I;END;DO I = 1 TO 9 UNTIL &I = 2;WRITENR &I;END", "1212"},
      {"DO UNTIL 1 = 1;WRITE ONCE;END;DO I = 2 TO 1;WRITE NEVER;END", "ONCE;"},
      {"DO I = 1 TO 6;SELECT &I;WHEN (1 | 3:4) WRITENR A;WHEN (2) DO;WRITENR B;END;OTHERWISE WRITENR C;END;END",
       "ABAACC"},
      {"SELECT (A);WHEN (A) WRITE A;END", "A;"},
      {"SELECT;WHEN (1 = 2) WRITE A;WHEN (2 = 2) WRITE B;WHEN (3 = 3) WRITE C;END", "B;"},
      {"CONTROL END(OD);DO;END;OD;DO;DATA;SET &SYSUID;OD;ENDDATA;OD", ">END;>SET ANNE;>OD;"},
      {"SET A = 1;SYSCALL TWICE A;WRITE &A &B &LASTCC;TWICE: PROC 1 V;SYSREF &V;SET V = &V*2;SET B = 1;RETURN "
       "CODE(3);END",
       "2  3;"},
      {"NGLOBAL P;SET P = 1;SYSCALL F 5;WRITE &P;F: PROC 1 N;IF &N > 1 THEN SYSCALL F &EVAL(&N-1);SET P = &P*&N;END",
       "120;"},
      {"ERROR DO;WRITE &LASTCC;WRITE &LASTCC;RETURN;END;FAIL;IF A THEN X;ELSE Y;ERROR OFF;FAIL;RETURN;WRITE ON",
       ">FAIL;8;8;844;844;>FAIL;ON;"},
      {"ERROR GOTO OUT;FAIL;OUT: SET N = &N+1;IF &N < 3 THEN FAIL", ">FAIL;>FAIL;>FAIL;"},
      {"ERROR DO;SET E = SEEN;RETURN;END;SYSCALL S;WRITE &E;S: PROC 0;FAIL;WRITE &E.IN;END", ">FAIL;IN;SEEN;"},
      {"ERROR;FAIL;WRITE ON", ">FAIL;FAIL;ON;"},
      {"ATTN DO;SET C =;WRITE HALT?;&C;RETURN;END;PA1;WRITE ON;ATTN OFF;PA1;WRITE NEVER", ">PA1;HALT?;ON;>PA1;"},
      {"CONTROL NOFLUSH;SET A = 2147483647+2;WRITE &LASTCC &A", "832 -2147483647;"},
      {"DATA PROMPT;YES;NO;ENDDATA;WRITE &LASTCC", "968;"},
      {"CONTROL L CON SYM;SET A = &SYSUID;X &A", "SET A = &SYSUID;SET A = ANNE;X &A;X ANNE;>X ANNE;"},
      {"CONTROL NOM NOFLU;CONTROL", "CONTROL NOMSG NOLIST NOPROMPT NOCONLIST NOSYMLIST NOFLUSH CAPS;"},
  };
  for (const auto& [source, output] : cases) EXPECT_EQ(run(source), output) << source;
}

TEST(Clist, ErrorsHaveTheManualsCodes) {
  const std::pair<const char*, unsigned> cases[] = {{"SET SYSUID = A", 300},
                                                    {"EXIT NOW", 304},
                                                    {"EXIT CODE()", 308},
                                                    {"READ A", 324},
                                                    {"OPENFILE 1F", 332},
                                                    {"OPENFILE F;OPENFILE F", 336},
                                                    {"OPENFILE F INPUT X", 340},
                                                    {"OPENFILE F BOTH", 344},
                                                    {"OPENFILE G", 348},
                                                    {"GETFILE F", 352},
                                                    {"PUTFILE F", 360},
                                                    {"CLOSFILE F", 368},
                                                    {"OPENFILE F UPDATE;PUTFILE F", 372},
                                                    {"OPENFILE F;GETFILE &F", 400},
                                                    {"SET A = 1 2+3", 800},
                                                    {"SET A = 1+*2", 804},
                                                    {"SET A = 1 > 2", 808},
                                                    {"SET A = 1 GT 2", 808},
                                                    {"SET A = 1+", 816},
                                                    {"SET A = (1+2", 820},
                                                    {"IF 1 = 2 = 3 THEN", 828},
                                                    {"SET A = 65536*32768", 832},
                                                    {"SET A = 2**31", 832},
                                                    {"IF 1 THEN", 844},
                                                    {"SET A = B+1", 852},
                                                    {"SET A = 1-B", 856},
                                                    {"SET A = 1+2*B", 860},
                                                    {"SET A = B/2", 864},
                                                    {"SET A = 1//0", 864},
                                                    {"SET A = -B", 868},
                                                    {"SET A = 2147483648", 872},
                                                    {"SET & = 1", 900},
                                                    {"WRITE &SUBSTR(2:1,AB)", 912},
                                                    {"WRITE &SUBSTR(A,AB)", 916},
                                                    {"WRITE &SUBSTR(0:1,AB)", 920},
                                                    {"WRITE &SUBSTR(1)", 924},
                                                    {"WRITE &SUBSTR(1:3,AB)", 932},
                                                    {"WRITE &EVAL()", 936},
                                                    {"SET A.B = 1", 940},
                                                    {"GOTO 1A", 948},
                                                    {"GOTO A", 952},
                                                    {"GOTO &A", 956},
                                                    {"SET SYSSCAN = -1", 960}};
  for (const auto& [source, code] : cases)
    EXPECT_EQ(run(join({"ERROR DO;WRITE &LASTCC;EXIT;END;", source})), decimal(code) + ";") << source;
}

TEST(Clist, AnErrorNamesItsLineAndEndsTheClistUnlessItResistsFlushing) {
  System system;
  EXPECT_EQ(system.run("X;SET A = 1/0;Y"), ">X;!T LINE 2: DIVISION BY ZERO: 1/0 (CODE 864);");
  EXPECT_EQ(system.code, 12U);
  EXPECT_THAT(system.run("CONTROL MAIN;GOTO;Y;EXIT CODE(&MAXCC+1)"), testing::EndsWith(">Y;"));
  EXPECT_EQ(system.code, 957U);
  EXPECT_THAT(run("ERROR FAIL;FAIL"), HasSubstr("(CODE 908)"));
  EXPECT_THAT(run("WRITE;DO WHILE 1 = 1"), HasSubstr("LINE 2: DO HAS NO END"));
  system.foreground = false;
  EXPECT_THAT(system.run("TERMIN"), HasSubstr("(CODE 972)"));
}

TEST(Clist, RunawaysStopAtALimit) {
  EXPECT_THAT(run("SET A = X;DO WHILE 1 = 1;SET A = &A&A;END"), HasSubstr("32767"));
  EXPECT_THAT(run("SET A = &&A;WRITE &A"), HasSubstr("DOES NOT END"));
  EXPECT_THAT(run("SET SYSSCAN = 2147483647;SET A = &&A;WRITE &A"), HasSubstr("DOES NOT END"));
  EXPECT_THAT(run("ERROR GOTO ASK;ASK: READ"), HasSubstr("(CODE 324)"));
  EXPECT_THAT(run("SYSCALL S;S: PROC 0;SYSCALL S;END"), HasSubstr("1000 DEEP"));
  EXPECT_THAT(run("DO I = 1 TO 999999;SET V&I = " + std::string(999, 'X') + ";END"), HasSubstr("MEGABYTES"));
  EXPECT_THAT(run("DO I = 1 TO 999999;SET V&I =;END"), HasSubstr("MEGABYTES"));
  EXPECT_THAT(run("DO I = 1 TO 999999;SET N = &&V&I;SET M = &N;END"), HasSubstr("MEGABYTES"));
  EXPECT_THAT(run("DO I = 1 TO 9000;SET V&I =;END;SYSCALL S;S: PROC 0;SET LAST = 1;SYSCALL S;END"),
              HasSubstr("MEGABYTES"));
  EXPECT_THAT(run("WRITE " + std::string(32768, 'X')), HasSubstr("LINE 1: THE STATEMENT HAS MORE THAN 32767"));
  std::string selection = "SELECT " + std::string(20000, 'X');
  EXPECT_THAT(run(selection + ";WHEN (1|2);END"), HasSubstr("LINE 2: THE STATEMENT HAS MORE THAN 32767"));
  for (int clause = 0; clause < 200; ++clause) selection += ";WHEN (1)";
  EXPECT_THAT(run(selection + ";END"), HasSubstr("GROW PAST 2000000"));
  EXPECT_THAT(run("SET A = 1+" + std::string(200, '(')), HasSubstr("100 DEEP"));
  EXPECT_THAT(run("CONTROL NOFLUSH;OPENFILE F;AGAIN: GETFILE F;GOTO AGAIN"), HasSubstr("END OF FILE"));
}

TEST(Clist, ReadSplitsALineIntoValues) {
  System system;
  system.typed = {"a,,'b, ''c''' (d e) f", "p q", "LISTCAT", "stop now, 2", ""};
  EXPECT_EQ(system.run("READ A &B C,D;WRITE &A/&B/&C/&D;READ;READDVAL X Y Z;WRITE &SYSDVAL/&Y/&Z"),
            "A//B, 'C'/D E;P Q/Q/;");
  EXPECT_EQ(system.run("TERMIN GO STOP;WRITE &SYSDLM &SYSDVAL;TERMIN ,GO;WRITE &SYSDLM"), ">LISTCAT;2 NOW, 2;1;");
}

TEST(Clist, RecordsKeepTheirAmpersandsUnderNrstr) {
  System system;
  system.records = {"//IN DD DSN=&&T(&M)", "// X"};
  EXPECT_EQ(system.run("ERROR GOTO DONE;OPENFILE F UPDATE;NEXT: GETFILE F;SET R = &NRSTR(&F);"
                       "IF &SUBSTR(3:4,&NRSTR(&R)) = IN THEN SET F = &NRSTR(&R,X);PUTFILE F;GOTO NEXT;"
                       "DONE: CLOSFILE F;OPENFILE F OUTPUT;SET &F = LAST ONE;PUTFILE F"),
            "");
  EXPECT_THAT(system.records, testing::ElementsAre("//IN DD DSN=&&T(&M),X", "// X", "LAST ONE"));
}

TEST(Clist, ArithmeticAgreesWithTheHosts) {
  std::mt19937 random(370);
  for (int round = 0; round < 2000; ++round) {
    const auto number = [&] { return std::int64_t{static_cast<std::int32_t>(random()) >> random() % 32}; };
    const auto a = number(), b = number(), c = number() | 1;
    const auto text = std::to_string(a) + " - " + std::to_string(b) + "*3//" + std::to_string(c);
    const auto exact = a - b * 3 % c;
    const auto value = evaluate(text);
    const bool fits = b * 3 == static_cast<std::int32_t>(b * 3) && exact == static_cast<std::int32_t>(exact);
    ASSERT_EQ(value.problem, fits ? nullptr : &problem::overflow) << text;
    ASSERT_TRUE(!fits || IntegerText(value.number).view() == std::to_string(exact)) << text;
  }
}

// The sanitizers judge these runs too.
TEST(Clist, ScrambledStatementsEndInWholeLinesOrAnError) {
  const auto pieces = words(
      "IF ~ THEN ~SET A = ~WRITE ~&STR(~&SUBSTR(~&EVAL(~&SYSNSUB(~&NRSTR(~&SYSINDEX(~&A~&~(~)~1~:~,~=~*~/~-~;~;~;~PROC "
      "~EXIT CODE(~ERROR ~RETURN~SELECT~WHEN (~END~ELSE ~S: ~SYSCALL S~READDVAL ~ OR ~\x1C~\x1D~'~GLOBAL ~SYSREF ~DO;",
      "~");
  std::mt19937 random(370);
  for (int round = 0; round < 4000; ++round) {
    std::string source;
    for (auto count = random() % 14; count > 0; --count) source += pieces[random() % pieces.size()];
    const auto output = run(source);
    ASSERT_TRUE(output.empty() || output.ends_with(';') || output.starts_with('!')) << source;
  }
}

}  // namespace
}  // namespace os::clist
