// Package testkit is for tests that run the real netx-sim binary, or an outside
// program, or both:
//
//	func TestMain(m *testing.M) { testkit.Main(m) }
//
//	func TestCapture(t *testing.T) {
//		tshark := testkit.Program(t, "tshark")
//		d := testkit.Serve(t, "[[plc]]\ndb = { 1 = 16 }", "--pcap", file)
//		testkit.Output(t, testkit.Binary(t), "read", "DB1.DBW0", "--netlink", d.Devices[0].Netlink)
//		d.Stop()
//		decoded := testkit.Output(t, tshark, "-r", file)
//	}
//
// Only [Binary] and [Serve] need [Main]. The package imports nothing of netx-sim,
// so the tests of any package can use it.
package testkit
