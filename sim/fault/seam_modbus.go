package fault

var modbusSeam = seam{name: "modbus"}
