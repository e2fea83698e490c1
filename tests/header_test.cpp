// Headers as instruments and simulators write them. Each table holds the value 0.06 - 0.08 i at 2 kHz.
#include "support/testing.hpp"

#include "fit/input.hpp"
#include "fit/text.hpp"

namespace {

fit::Table response_in(const std::string& text) { return fit::read_input("x.txt", text, fit::Points::hertz); }

std::string why_not(const std::string& text, fit::Points points = fit::Points::hertz) {
    try {
        fit::read_input("x.txt", text, points);
    } catch (const fit::TableError& error) {
        return error.what();
    }
    return "";
}

const std::string degrees = "-53.13010235415598";

void check_all_read(const std::vector<std::string>& tables) {
    for (const std::string& text : tables) {
        INFO(text);
        REQUIRE(why_not(text).empty());
        const fit::Table table = response_in(text);
        CHECK(relative_difference(table.points[0], 4000 * pi * I) < 1e-15);
        for (const Complex value : table.values.reshaped()) CHECK(std::abs(value - Complex(0.06, -0.08)) < 1e-15);
    }
}

} // namespace

TEST_CASE("polar forms are converted where their units are named", "[header]") {
    const std::string polar = "2000,-20," + degrees + "\n";
    check_all_read({"Freq(Hz),S21(DB),S21(DEG)\n" + polar,
                    "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S11 Log Mag(dB),S11 Phase(\xB0)\n" + polar + "END\n",
                    "Frequency (Hz),Magnitude (dB),Phase (deg)\n" + polar,
                    "Frequency(Hz),CH2 Amplitude(dB),CH2 Phase(Deg)\n" + polar, "f,S21 [dB],Phase [\xC2\xB0]\n" + polar,
                    "freq,dBS21,degS21\n" + polar, "Frequency,Gain,Phase\nHz,dB,deg\n" + polar,
                    "Frequenz,Betrag,Winkel\nHz,dB,deg\n" + polar, "# freq,gain,phase\n# Hz,dB,deg\n" + polar,
                    "\"Freq [kHz]\",\"dB(S(1,1)) []\",\"ang_deg(S(1,1)) [deg]\"\n2,-20," + degrees,
                    "#, Frequency (Hz), Amplitude (Vpp), Gain (dB), Phase (\xB0)\n1, 2000, 0.2, -20, " + degrees,
                    "Frequency (Hz)  Gain (dB)  Phase (deg)\n2000 -20 " + degrees,
                    "phase_rad,mag,freq\n-0.9272952180016122,0.1,2000\n",
                    "f,mag(V1) [mV],mag(V2) [V],ang_deg(V1),ang_deg(V2)\n2000,100,0.1," + degrees + "," + degrees,
                    "freq/Hz,|Z|/Ohm,-Phase(Z)/deg\n2000,0.1,53.13010235415598\n",
                    "Freq (Hz),Z (Ohm),Phase (deg)\n2000,0.1," + degrees});
    const fit::Table plain = fit::read_input("x.csv", "z_re,z_im,mag,phase (deg)\n1,2,0.1," + degrees);
    CHECK(std::abs(plain.values(0) - Complex(0.06, -0.08)) < 1e-15);
    CHECK(mentions(plain.reading, "\"mag\" at \"phase (deg)\" degrees"));
}

TEST_CASE("signs and units count wherever they stand", "[header]") {
    const std::string gamry = "Pt\tTime\tFreq\tZreal\tZimag\tZmod\tZphz\n#\ts\tHz\tkohm\tkohm\tohm\t\xB0\n"
                              "0\t1\t2000\t6e-5\t-8e-5\t0.1\t-53\n";
    check_all_read({"freq,re,im\nkHz,V,V\n2,0.06,-0.08\n", "freq,re,im\n[MHz],[-],[-]\n0.002,0.06,-0.08\n",
                    "freq,re,im\nkHz,,\n2,0.06,-0.08\n", "a,b,c\n(kHz),(mV),(V)\n2,60,-0.08\n",
                    "freq\uFF08kHz\uFF09,re,im\n2,0.06,-0.08\n", "GHz,V,V\n2e-6,0.06,-0.08\n",
                    "FreqKHz;ReS11;ImS11\n2;0,06;-0,08\n", "f in kilohertz,re:Trc1_S11,im:Trc1_S11\n2,0.06,-0.08\n",
                    "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\t|Z|/Ohm\tPhase(Z)/deg\ttime/s\n2000\t0.06\t0.08\t0.1\t-53.1\t7\n",
                    "Frequency (Hz),Z' (\xCE\xA9),-Z'' (\xCE\xA9)\n2000,0.06,0.08\n",
                    "Frequency (Hz),\xE2\x88\x92Z\xE2\x80\xB3 (m\xCE\xA9),Z\xE2\x80\xB2 (m\xCE\xA9)\n2000,80,60\n",
                    "Freq/Hz, Z'/ohm, Z\"/ohm, Z/ohm, Phase/deg\n\n2000, 0.06, -0.08, 0.1, -53.1\n",
                    "Freq(Hz),Z'(a),Z''(b)\n2000,0.06,-0.08\n", gamry, "f,Im(-Z),Re(Z)\n2000,0.08,0.06\n",
                    "f,R (Ohm),-X (Ohm)\n2000,0.06,0.08\n", "f,Reactance,Resistance\n2000,-0.08,0.06\n",
                    "f,gain-re,gain-im\n2000,0.06,-0.08\n", "Swept from 1 kHz to 10MHz\n2000,0.06,-0.08\n"});
}

TEST_CASE("LTspice's exports are read", "[header]") {
    check_all_read({"Freq.\tV(phase)\r\n2.00000e+003\t(-2.00000e+001dB," + degrees + "\xB0)\r\n",
                    "Freq.\tV(a)\tI(R1)\n2.0e+003\t6.0e-002,-8.0e-002\t6.0e-002,-8.0e-002\n"});
    CHECK(mentions(why_not("Freq.\tV(a)\nStep Information: R=1K  (Run: 1/2)\n1.0\t1.0,2.0\n"),
                   "line 2: the export holds a stepped"));
    CHECK(mentions(why_not("Freq.\tV(a)\n1.0\t1.0,2.0\n2.0\t(1.0dB,2.0)\n"), "line 3: column 2"));
}

TEST_CASE("a header that is understood only in part is refused with the cause", "[header]") {
    const std::string row = "\n2000,0.5,45\n";
    CHECK(mentions(why_not("freq,S21_mag,S21_phase" + row), "may be in degrees or in radians"));
    CHECK(mentions(why_not("freq,Gain,Phase (deg)" + row), "may be in decibels or not"));
    CHECK(mentions(why_not("freq,Magnitude,Phase (deg)\n1,-3,0\n"), "line 2: the magnitude"));
    CHECK(mentions(why_not("freq,S11 (dB),S21 (dB)" + row), "has no phase"));
    CHECK(mentions(why_not("freq,S11 (dB),S21 (deg)" + row), "has no phase"));
    for (const char* name : {"Return Loss (dB)", "Magnitude (dBm)", "|H|^2", "log(mag)", "Magnitude (%)"})
        CHECK(mentions(why_not("freq," + std::string(name) + ",Phase (deg)" + row), "changes what its numbers mean"));
    CHECK(mentions(why_not("freq,Re (dB),Im" + row), "changes what"));
    CHECK(mentions(why_not("freq,Re (mV),Im" + row), "only one of"));
    CHECK(mentions(why_not("freq,re,im,Cs/uF\n1,2,3,4\n"), "\"Cs/uF\" is neither"));
    for (const char* name :
         {"f (rpm)", "log(f)", "f (10^9 Hz)", "f (100 MHz)", "f (k Hz)", "f in mega-hertz", "time", "Period (s)"})
        CHECK(mentions(why_not(name + std::string(",re,im") + row), "is not in Hz"));
    CHECK(mentions(why_not("f,re,im\nrad/s,V,V" + row), "radians"));
    CHECK(mentions(why_not("# The frequency is in GHz\nf,re,im" + row), "line 1: this line is not the header"));
    CHECK(mentions(why_not("Frequency  Gain in dB  Phase in degrees\n1 2 3\n"), "speaks of a polar form"));
    for (const char* number : {"\"1,000,000\"", "\"1,234.5\"", "1'000"})
        CHECK(mentions(why_not("freq,re,im\n" + std::string(number) + ",0.5,0.25\n"), "thousands separators"));
    CHECK(mentions(why_not("a;b;c;d;e\n1.000.000;1;2;3;4\n"), "thousands separators"));
    CHECK(mentions(why_not("freq,re,im\n1 kHz,1,2\n"), "holds \"1 kHz\""));
}

TEST_CASE("outside a response, such words may name real quantities", "[header]") {
    for (const char* text :
         {"angle (deg),gain (dB)\n1,2\n", "x (mm),-y (mV)\n1,2\n", "t,phase1,phase2\n1,2,2\n", "x,y'\n1,2\n"}) {
        const fit::Table table = fit::read_input("x.csv", text);
        CHECK(table.points[0] == 1.0);
        CHECK((table.values.array() == 2.0).all());
    }
    CHECK(mentions(why_not("a,b,c,phase\n1,2,3,4\n", fit::Points::as_given), "polar"));
}
