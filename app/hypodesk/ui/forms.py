"""A form made from a dataclass of parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QSizePolicy,
    QWidget,
)

from hypodesk.errors import HypodeskError
from hypodesk.model.parameters import (
    Parameter,
    build_parameters,
    describe_parameters,
    parameter_values,
)
from hypodesk.ui.widgets import label


class _NumberBox(QDoubleSpinBox):
    """It shows no more decimals than the value has, and leaves the wheel alone until focused."""

    def textFromValue(self, value: float) -> str:
        return f"{value:.10g}"

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


@dataclass(frozen=True)
class _Editor:
    widget: QWidget
    read: Callable[[], Any]
    write: Callable[[Any], object]


class ParameterForm(QWidget):
    """`edited` carries a new instance of the dataclass after each change by the user."""

    edited = Signal(object)

    def __init__(self, cls: type) -> None:
        super().__init__()
        self._cls = cls
        self._editors: dict[str, _Editor] = {}
        self.switches: dict[str, QCheckBox] = {}
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(4)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for spec in describe_parameters(cls):
            self._add(spec)
        self._problem = label(role="error", wrap=True)
        self.rows.addRow(self._problem)
        self.set_value(cls())

    def editor(self, name: str) -> QWidget:
        return self._editors[name].widget

    def value(self) -> Any:
        values = {name: editor.read() for name, editor in self._editors.items()}
        values |= {name: None for name, switch in self.switches.items() if not switch.isChecked()}
        return build_parameters(self._cls, values)

    def set_value(self, parameters: object) -> None:
        for name, value in parameter_values(parameters).items():
            editor = self._editors[name]
            if switch := self.switches.get(name):
                switch.setChecked(value is not None)
                editor.widget.setEnabled(value is not None)
            if value is not None and value != editor.read():
                with QSignalBlocker(editor.widget):
                    editor.write(value)
        self.rows.setRowVisible(self._problem, False)

    def _add(self, spec: Parameter) -> None:
        editor = self._editors[spec.name] = self._make_editor(spec)
        editor.widget.setToolTip(spec.help)
        editor.widget.setAccessibleName(spec.label)
        if spec.optional:
            switch = self.switches[spec.name] = QCheckBox(spec.label)
            switch.setToolTip(spec.help)
            switch.setMinimumHeight(editor.widget.sizeHint().height())
            switch.toggled.connect(editor.widget.setEnabled)
            switch.clicked.connect(self._changed)
            self.rows.addRow(switch, editor.widget)
        elif isinstance(editor.widget, QCheckBox):
            editor.widget.setText(spec.label)
            self.rows.addRow(editor.widget)
        else:
            self.rows.addRow(label(spec.label), editor.widget)

    def _make_editor(self, spec: Parameter) -> _Editor:
        if spec.many or (spec.type not in (bool, int, float) and not spec.choices):
            line = QLineEdit()
            line.editingFinished.connect(self._changed)
            if not spec.many:
                return _Editor(line, line.text, line.setText)
            line.setPlaceholderText("separated by ;")
            return _Editor(
                line,
                lambda: [part.strip() for part in line.text().split(";") if part.strip()],
                lambda values: line.setText("; ".join(map(str, values))),
            )
        if spec.choices:
            box = QComboBox()
            box.addItems([str(choice) for choice in spec.choices])
            box.activated.connect(self._changed)
            return _Editor(
                box,
                lambda: spec.choices[box.currentIndex()],
                lambda value: box.setCurrentIndex(spec.choices.index(value)),
            )
        if spec.type is bool:
            check = QCheckBox()
            check.clicked.connect(self._changed)
            return _Editor(check, check.isChecked, check.setChecked)
        number = _NumberBox()
        number.setLocale(QLocale.c())
        number.setDecimals(0 if spec.type is int else 6)
        number.setRange(
            -1e9 if spec.minimum is None else spec.minimum,
            1e9 if spec.maximum is None else spec.maximum,
        )
        if spec.type is float and spec.default is not None and 0 < abs(spec.default) < 5:
            number.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        number.setSuffix(spec.unit if spec.unit in ("", "°") else f" {spec.unit}")
        number.setKeyboardTracking(False)
        number.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        number.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        number.setMinimumWidth(70)
        number.valueChanged.connect(self._changed)
        return _Editor(number, number.value, number.setValue)

    def _changed(self) -> None:
        try:
            value = self.value()
        except (HypodeskError, ValueError) as error:  # the dataclass may check itself
            self._problem.setText(str(error))
            self.rows.setRowVisible(self._problem, True)
        else:
            self.rows.setRowVisible(self._problem, False)
            self.edited.emit(value)
