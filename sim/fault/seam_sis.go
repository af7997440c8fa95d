package fault

var sisSeam = seam{name: "sis"}
