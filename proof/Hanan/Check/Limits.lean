import Hanan.Geometry.Drawn

/-! What a tree on the plane must keep besides: no buried pin, its limits, and under those the Hanan grid. -/
namespace Hanan

def Plane.checkTree (plane : Plane) (wires : List Box) : Checked Nat := do
  let pieces ← plane.net.checkTree wires
  let depth := pathsFrom plane.origin (pieces.map (·.step))
  require (plane.pins.all fun pin => !plane.buries pin) "a pin is inside an obstacle"
  require (plane.pins.all fun pin => depth[pin.point]?.any fun n => pin.limit.all (n ≤ ·)) "a path is over its limit"
  let isOnGrid (e : Piece) := Axis.all.all fun u => u = e.axis ∨ e.src.get u ∈ plane.net.lines u
  require (plane.hasLimits → pieces.all isOnGrid) "its tree leaves the Hanan grid, which is its scope"
  pure (total (pieces.map (·.step)))

theorem Plane.checkTree_sound {plane : Plane} {wires length} (h : plane.checkTree wires = .ok length) :
    ∃ T, Draws wires T ∧ plane.net.problem.IsTree T ∧ plane.Keeps T ∧ plane.InScope T ∧ total T = length := by
  unfold checkTree at h; passed h
  obtain ⟨F, h, clear, inTime, onGrid, rfl⟩ := h
  refine ⟨expand F, (Net.checkTree_sound h).1, (Net.checkTree_sound h).2, fun pin m => ?_, fun limited s m u same => ?_,
    total_expand⟩
  · obtain ⟨n, found, within⟩ := (Option.any_eq_true _ _).1 (inTime pin m)
    exact ⟨by simpa using clear pin m, n,
      (pathsFrom_sound _ _ found).expand, by simpa [Option.all_eq_true] using within⟩
  · obtain ⟨e, me, k, -, rfl⟩ := mem_expand.1 m
    have ne : u ≠ e.axis := by rintro rfl; simp [Piece.unit, Piece.point] at same; omega
    simpa [Piece.unit, Piece.point, Point.get_move_ne ne, ne] using onGrid limited e me u Axis.mem_all

end Hanan
