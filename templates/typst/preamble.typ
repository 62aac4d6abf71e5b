{% if !fragment -%}
#set page({{ self.paper() }}, margin: 1in, numbering: "1")
#set text(font: "New Computer Modern", size: 10pt)

{% endif -%}
{% include "typst/fonts.typ" %}
{% include "typst/trees.typ" %}


