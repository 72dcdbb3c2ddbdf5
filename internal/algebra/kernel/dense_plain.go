package kernel

func densePackGo[T Real](dst []T, stride int, from []int, src, scale []T) {
	for lane, offset := range from {
		for k, s := range scale {
			var v T
			if offset >= 0 {
				v = s * src[offset+k]
			}
			dst[k*stride+lane] = v
		}
	}
}

func (b *Packed[T]) multiplyGo(c []T, ldc int, rows, place []int32, a []T, add bool) {
	var sums [3][3 * 16]T // a whole tile is formed before any is stored, as C may be A
	for i, row := range rows {
		node, target := a[3*i*b.depth:], c[3*int(place[row])*ldc:]
		for n := range b.tiles {
			t := &b.tiles[n]
			if i < t.firstNode {
				continue
			}
			used := (t.vectors-1)*b.lanes + t.last
			for j := 0; j < used; j += 2 {
				sums[0][j], sums[0][j+1], sums[1][j], sums[1][j+1], sums[2][j], sums[2][j+1] =
					threeByTwo(node[:t.depth], node[b.depth:], node[2*b.depth:], b.val[t.at+j:], b.stride)
			}
			for r := range 3 {
				for v, column := range t.column[:t.vectors] {
					storeFlushed(target[r*ldc+column:], sums[r][v*b.lanes:min((v+1)*b.lanes, used)], add)
				}
			}
		}
	}
}

func threeByTwo[T Real](a0, a1, a2, b []T, stride int) (s00, s01, s10, s11, s20, s21 T) {
	a1, a2 = a1[:len(a0)], a2[:len(a0)]
	for k, v := range a0 {
		right, left := b[k*stride+1], b[k*stride]
		s00, s01 = s00+v*left, s01+v*right
		s10, s11 = s10+a1[k]*left, s11+a1[k]*right
		s20, s21 = s20+a2[k]*left, s21+a2[k]*right
	}
	return s00, s01, s10, s11, s20, s21
}

func storeFlushed[T Real](dst, sums []T, add bool) {
	const smallestNormal = 0x1p-126
	for j, v := range sums {
		if add {
			v += dst[j]
		}
		if sizeOf[T]() == 4 && max(v, -v) < smallestNormal {
			v = 0
		}
		dst[j] = v
	}
}

func subtractRowsGo[T Real](y []float64, rows []int32, a []T, x []float64) {
	w := len(x)
	for i, row := range rows {
		a0, a1, a2 := a[3*i*w:][:w], a[(3*i+1)*w:][:w], a[(3*i+2)*w:][:w]
		var s0, s1, s2 float64
		for j, v := range x {
			s0 += float64(a0[j]) * v
			s1 += float64(a1[j]) * v
			s2 += float64(a2[j]) * v
		}
		to := (*[3]float64)(y[3*int(row):])
		to[0], to[1], to[2] = to[0]-s0, to[1]-s1, to[2]-s2
	}
}

func subtractColumnsGo[T Real](x []float64, rows []int32, a []T, y []float64) {
	w := len(x)
	for i, row := range rows {
		a0, a1, a2 := a[3*i*w:][:w], a[(3*i+1)*w:][:w], a[(3*i+2)*w:][:w]
		v := [3]float64(y[3*int(row):])
		for j := range x {
			x[j] -= float64(a0[j])*v[0] + float64(a1[j])*v[1] + float64(a2[j])*v[2]
		}
	}
}
